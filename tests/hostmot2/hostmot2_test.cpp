#include "support/rig.hpp"

namespace fieldloom::test {
namespace {

constexpr std::uint64_t kAllPins = 0x3'FFFF'FFFF;

class HostMot2 : public testing::Test, protected MachineRig {
 protected:
  HostMot2() : MachineRig(kBare, false) {}
  std::uint64_t driven() { return fpga.driven_pins().words[0]; }
};

TEST_F(HostMot2, IdromHeader) {
  EXPECT_THAT(send_for_words(read_command(0x100, 4)),
              ElementsAre(0x55AACAFE, 0x54534F48, 0x32544F4D, 0x400));
  const Words header = send_for_words(read_command(0x400, 16));
  EXPECT_EQ(header[0], 3U);
  EXPECT_THAT(Words(header.begin() + 7, header.end()),
              ElementsAre(2, 34, 17, 30'000'000, 30'000'000, 4, 0x40, 0x100, 4));
}

TEST_F(HostMot2, IdromListsTheModules) {
  EXPECT_THAT(send_for_words(read_command(0x400 + read(0x404), 19)),
              ElementsAre(0x01010002, 0x00030C00, 0x00,  // watchdog
                          0x02010003, 0x00051000, 0x1F,  // I/O ports
                          0x0601040C, 0x00053500, 0x03,  // muxed encoders
                          0x0101000D, 0x00000000, 0x00,  // mux select
                          0x010100C1, 0x10065A00, 0x3C,  // smart serial
                          0x01010080, 0x00010200, 0x00,  // LEDs
                          0));
}

TEST_F(HostMot2, TheFirstPortHasThe7I77Pinout) {
  Words expected{0x0300C193, 0x0300C183, 0x0300C103, 0x0300C182, 0x0300C102, 0x0300C181,
                 0x0300C101, 0x03000D81, 0x03000C01, 0x03000C02, 0x03000C03, 0x03010C01,
                 0x03010C02, 0x03010C03, 0x03020C01, 0x03020C02, 0x03020C03};
  expected.resize(34, 0x03000000);
  expected.push_back(0);
  EXPECT_EQ(send_for_words(read_command(0x400 + read(0x408), 35)), expected);
}

TEST(Idrom, FollowsTheConfiguration) {
  MachineRig two("version = 1\ngateware = 'two_7i77'");
  EXPECT_EQ(two.read(0x400 + two.read(0x404) + 2 * 12) >> 24, 12U);
  EXPECT_EQ(two.read(0x400 + two.read(0x408) + 4 * 17), 0x0300C196U);
  EXPECT_EQ(two.read(0x400 + two.read(0x408) + 4 * 33), 0x03050C03U);
  EXPECT_EQ(two.local(7), 6U);
}

TEST_F(HostMot2, NoPinIsDrivenAfterReset) {
  run(10us);
  EXPECT_EQ(driven(), 0U);
  EXPECT_EQ(read(kIoData), 0x1FFFFU);
}

TEST_F(HostMot2, APinFollowsDataDirectionAndInvert) {
  write(kIoData + 4, 0b0101);
  write(kIoInvert + 4, 0b0011);
  write(kIoDirection + 4, 0b1111);
  machine.set("gpio33.in", 0);
  EXPECT_EQ(driven(), std::uint64_t{0b1111} << 17);
  EXPECT_EQ(read(kIoData + 4), 0x0FFF0U | 0b0110);
  EXPECT_EQ(machine.get("gpio17.out"), 0);
  EXPECT_EQ(machine.get("gpio18.out"), 1);
}

TEST_F(HostMot2, OpenDrainOnlyPullsLowWhateverTheDirection) {
  write(kIoData + 4, 0b0101);
  write(kIoDirection + 4, 0b0011);
  write(kIoOpenDrain + 4, 0b1111);
  EXPECT_EQ(driven(), std::uint64_t{0b1010} << 17);
  EXPECT_EQ(read(kIoData + 4) & 0xF, 0b0101U);
}

TEST_F(HostMot2, TheAlternateSourceReplacesTheDataRegister) {
  write(kIoDirection, 1U << 5);
  EXPECT_FALSE(fpga.level(5));
  write(kIoAlternate, 1U << 5);
  EXPECT_TRUE(fpga.level(5)) << "an idle smart-serial TX";
  write(kIoInvert, 1U << 5);
  EXPECT_FALSE(fpga.level(5));
}

TEST_F(HostMot2, LedsCountFromTheTopBit) {
  write(kLeds, 0xC000'0001);
  EXPECT_EQ(machine.get("board.leds"), 0b0011);
}

TEST_F(HostMot2, TheWatchdogIsOffAfterReset) {
  write(kIoDirection, 1);
  write(kWatchdogPet, 0x5A00'0000);
  run(1ms);
  EXPECT_EQ(read(kWatchdogStatus), 0U);
  EXPECT_EQ(driven(), 1U);
}

TEST_F(HostMot2, ABiteComesAfterTheSetNumberOfClocks) {
  std::vector<std::int64_t> edges;
  fpga.watch(17, [&] { edges.push_back(fpga.clocks()); });
  const auto time_low = [&](std::uint32_t timer) {
    edges.clear();
    send(write_command(kWatchdogTimer, timer) + write_command(kIoDirection + 4, 1));
    run(200us);
    return edges.at(1) - edges.at(0);
  };
  const std::int64_t clocks = time_low(2999);
  EXPECT_NEAR(static_cast<double>(clocks), 3000, 12) << "less the time between the two writes";
  EXPECT_EQ(time_low(3099) - clocks, 100);
}

TEST_F(HostMot2, ABiteReleasesEveryPinAndNeitherPetNorClearUndoesThat) {
  write(kIoDirection, 0x1FFFF);
  write(kIoOpenDrain + 4, 0x1FFFF);
  EXPECT_EQ(driven(), kAllPins);
  write(kWatchdogTimer, 2999);
  run(101us);
  EXPECT_EQ(driven(), 0U);
  EXPECT_EQ(read(kIoDirection) | read(kIoOpenDrain + 4), 0U);
  write(kWatchdogPet, 0x5A00'0000);
  EXPECT_EQ(read(kWatchdogStatus), 1U);
  write(kWatchdogStatus, 0);
  EXPECT_EQ(read(kWatchdogStatus), 0U);
  EXPECT_EQ(driven(), 0U);
}

TEST_F(HostMot2, OnlyTheRightValuePets) {
  write(kWatchdogTimer, 2999);
  for (const std::uint32_t pet : {0x5A00'0000U, 0x5A12'3456U, 0x5A00'0000U, 0x0000'005AU}) {
    run(80us);
    EXPECT_EQ(read(kWatchdogStatus), 0U);
    write(kWatchdogPet, pet);
  }
  run(30us);
  EXPECT_EQ(read(kWatchdogStatus), 1U);
}

TEST_F(HostMot2, Bit31DisablesTheWatchdog) {
  write(kWatchdogTimer, 2999);
  write(kWatchdogTimer, 0x8000'0010);
  run(200us);
  EXPECT_EQ(read(kWatchdogStatus), 0U);
}

}  // namespace
}  // namespace fieldloom::test
