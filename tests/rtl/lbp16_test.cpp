#include "support/rig.hpp"

namespace fieldloom::test {
namespace {

class Lbp16 : public testing::Test, protected MachineRig {
 protected:
  Lbp16() : MachineRig(kBare, false) {}
  std::string ask(const std::string& datagram) { return to_hex(send(hex(datagram))); }
};

TEST_F(Lbp16, ReadsTheCookie) { EXPECT_EQ(ask("01 42 00 01"), "FE CA AA 55"); }

TEST_F(Lbp16, IncrementsOnlyWhenAsked) {
  EXPECT_EQ(ask("82 42 04 01"), "48 4F 53 54 4D 4F 54 32");
  EXPECT_EQ(ask("02 42 04 01"), "48 4F 53 54 48 4F 53 54");
}

TEST_F(Lbp16, ReadsElementsOfEverySize) {
  EXPECT_EQ(ask("83 40 03 01"), "55 48 4F");
  EXPECT_EQ(ask("82 41 02 01"), "AA 55 48 4F");
  EXPECT_EQ(ask("81 43 04 01 01 02"), "48 4F 53 54 4D 4F 54 32 00 04 00 00");
  EXPECT_EQ(ask("02 43 00 01"), "FE CA AA 55 48 4F 53 54 FE CA AA 55 48 4F 53 54");
}

TEST_F(Lbp16, EachSpaceKeepsItsOwnPointer) {
  ask("81 42 00 01 81 5D 00 00");
  EXPECT_EQ(ask("81 02 81 1D"), "48 4F 53 54 39 32");
  // The info area shows the pointer at 6.
  EXPECT_EQ(ask("01 61 06 00"), "08 01");
}

TEST_F(Lbp16, AnswersAllCommandsTogetherAndWritesWithNothing) {
  EXPECT_EQ(ask("01 C2 00 02 00 00 00 A0"), "");
  EXPECT_EQ(ask("01 42 00 02 00 42 00 01 01 C2 00 02 00 00 00 50 01 42 00 02"),
            "00 00 00 A0 00 00 00 50");
}

TEST_F(Lbp16, ReadsTheLongestCommand) { EXPECT_EQ(send(hex("FF 42 00 04")).size(), 127U * 4); }

TEST_F(Lbp16, UnmappedAddressesReadZeroAndIgnoreWrites) {
  for (const std::uint32_t address :
       {0x0000U, 0x0110U, 0x0204U, 0x05F0U, 0x0800U, 0x0C04U, 0x1008U, 0x1500U, 0x3518U, 0x3704U,
        0x3A00U, 0x5A04U, 0x5C20U, 0x6000U, 0xFFFCU}) {
    write(address, 0x7FFF'FFFF);
    EXPECT_EQ(read(address), 0U) << std::hex << address;
  }
  EXPECT_FALSE(fpga.driven_pins().any());
  EXPECT_EQ(read(kWatchdogTimer), 0x8000'0000U);
}

TEST_F(Lbp16, SettingsHoldTheAddresses) {
  sim::Simulation other =
      sim::Simulation::from_text(kBare, {.mac = {0x00, 0x60, 0x1B, 0x11, 0x22, 0x33}});
  Rig rig(world_of(other).scheduler(), world_of(other).fpga());
  EXPECT_EQ(to_hex(rig.send(hex("83 49 02 00"))), "33 22 11 1B 60 00");
  EXPECT_EQ(ask("82 49 20 00"), "0A 0A 0A 0A");
}

TEST_F(Lbp16, TheBoardIsNamed7I92) {
  EXPECT_EQ(ask("88 5D 00 00"), "37 49 39 32 00 00 00 00 00 00 00 00 00 00 00 00");
}

TEST_F(Lbp16, FlashAndSettingsAreInert) {
  const std::string all = "84 4E 00 00 90 4A 00 00";
  const std::string before = ask(all);
  // Write enable, then a flash address, data and erase, then a new IP address.
  ask("01 D9 1A 00 03 5A 84 CE 00 00 00 00 10 00 11 22 33 44 55 66 77 88 00 00 00 00 82 C9 20 00 "
      "01 02 03 04");
  EXPECT_EQ(ask(all), before);
  EXPECT_EQ(ask("01 4E 08 00"), "00 00 00 00");
  EXPECT_EQ(ask("01 59 06 00"), "07 00") << "one count for each refused element";
}

TEST_F(Lbp16, ScratchBytesReadBack) {
  ask("82 D1 10 00 01 02 03 04 82 D1 14 00 05 06 07 08");
  ask("01 D0 15 00 EE");
  EXPECT_EQ(ask("84 51 10 00"), "01 02 03 04 05 EE 07 08");
}

TEST_F(Lbp16, CountsDatagrams) {
  for (int i = 0; i < 299; ++i) write(0, 0);
  EXPECT_EQ(ask("01 59 08 00"), "2C 01");
}

TEST_F(Lbp16, TheWaitRegisterDelaysTheNextCommand) {
  const ByteList times = send(hex("01 51 00 00 01 D1 02 00 C8 00 01 51 00 00"));
  EXPECT_NEAR(times.at(2) + 256 * times.at(3) - times.at(0) - 256 * times.at(1), 201, 1);
  EXPECT_NEAR(microseconds(now()), 202.5, 1.5);
}

TEST_F(Lbp16, EachSpaceHasAnInfoArea) {
  for (const int space : {0, 1, 2, 3, 4, 6, 7}) {
    const auto header = static_cast<std::uint8_t>(0x61 | space << 2);
    EXPECT_THAT(send({0x01, header, 0, 0}), ElementsAre(space, 0x5A));
  }
  EXPECT_EQ(ask("84 61 08 00"), "48 6F 73 74 4D 6F 74 32");
}

TEST_F(Lbp16, ADatagramCutShortWritesNoPartOfAWord) {
  const ByteList whole = write_command(kLeds, 0xF000'0000);
  for (std::size_t size = 1; size < whole.size(); ++size) {
    send({whole.begin(), whole.begin() + static_cast<long>(size)});
    EXPECT_EQ(read(kLeds), 0U) << size;
  }
  EXPECT_EQ(ask("01 59 02 00"), "07 00");
}

TEST_F(Lbp16, RegistersTakeOnlyWholeWords) {
  ask("01 C1 02 02 FF FF 84 C0 00 02 FF FF FF FF");
  EXPECT_EQ(read(kLeds), 0U);
}

}  // namespace
}  // namespace fieldloom::test
