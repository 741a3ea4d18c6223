// Remotes with no discovery, and the 224-bit master. The frames are those of Mesa's master.
#include <fmt/core.h>

#include "support/wire.hpp"

namespace fieldloom::test {
namespace {

class SslbpOlder : public testing::Test, protected MachineRig {
 protected:
  SslbpOlder() : MachineRig(kBare) {}

  void answer(const std::string& request, const std::string& reply) {
    remote_.replies[request] = to_hex(with_crc(hex(reply)));
  }
  void name_it(const std::string& name) {
    for (std::size_t i = 0; i < 4; ++i)
      answer(start_vectors().at(5 + i).first, fmt::format("{:02X}", name[i]));
  }
  /// The requests that followed the name, up to the first exchange of zeros.
  std::vector<std::string> after_the_name() {
    const auto& frames = remote_.requests.frames;
    return {std::ranges::find(frames, "D3 B5") + 1, std::ranges::find(frames, kZeros)};
  }
  void be_an_8i20() {
    name_it("8I20");
    for (const char* request :
         {"65 54 08 FF FF 84", "65 60 08 00 00 76", "65 04 08 FF FF 5C", "65 5C 08 F4 01 D0"})
      answer(request, "");
    answer("45 54 08 8A", "00 00");
    answer("45 52 08 20", "00 00");
    answer("45 FE 08 83", "00 01");
    answer(kZeros, "00 02 00 00 80 3E 19 00");
  }

  static constexpr const char* kZeros = "BD 00 00 00 00 A3";
  ScriptedRemote remote_{*this, 0};
};

TEST_F(SslbpOlder, An8I20IsStartedByItsOwnFramesAndItsWordsAreReordered) {
  be_an_8i20();
  ASSERT_EQ(command(0x0901), 0U);
  EXPECT_THAT(after_the_name(),
              ElementsAre("65 54 08 FF FF 84", "45 54 08 8A", "45 52 08 20", "65 60 08 00 00 76",
                          "65 04 08 FF FF 5C", "45 FE 08 83", "45 52 08 20", "65 5C 08 F4 01 D0"));
  EXPECT_THAT(interface(0), ElementsAre(0x1203'0201, 0x3032'4938, 0));

  write(kInterface0, 0);
  EXPECT_EQ(command(0x1001), 0U);
  EXPECT_THAT(interface(0), ElementsAre(0x3E80'0019, 0x0000'0200, 0));
  EXPECT_EQ(cs(0), 0U) << "a status bit is no fault";
  answer(kZeros, "00 00 00 04 80 3E 19 00");
  command(0x1001);
  EXPECT_EQ(read(kInterface1), 0x0400'0000U);
  EXPECT_EQ(cs(0) & 0xFF00'0100, 0x100U);
}

TEST_F(SslbpOlder, An8I20WithAFaultIsNeverEnabled) {
  be_an_8i20();
  answer("45 52 08 20", "00 01");
  EXPECT_EQ(command(0x0901), 1U);
  EXPECT_THAT(remote_.requests.frames, testing::Not(testing::Contains("65 04 08 FF FF 5C")));
}

TEST_F(SslbpOlder, A7I64HasItsWatchdogClearedAndItsStatusByteHidden) {
  name_it("7I64");
  answer("BD 00 00 00 08 61", "01 02 03 08 11 22 33 44");
  answer(kZeros, "01 02 03 F7 11 22 33 44");
  ASSERT_EQ(command(0x0901), 0U);
  EXPECT_THAT(after_the_name(), ElementsAre("BD 00 00 00 08 61"));
  write(kInterface0, 0);
  EXPECT_EQ(command(0x1001), 0U);
  EXPECT_THAT(interface(0), ElementsAre(0x0003'0201, 0x4433'2211, 0));
  EXPECT_EQ(cs(0) & 0xFF00'0100, 0U);
  answer(kZeros, "01 02 03 08 11 22 33 44");
  command(0x1001);
  EXPECT_EQ(cs(0) & 0xFF00'0100, 0x100U);
}

TEST_F(SslbpOlder, ASetupStartEndsAtTheirName) {
  name_it("8I20");
  EXPECT_EQ(command(0x0F01), 0U);
  EXPECT_EQ(remote_.requests.frames.back(), "D3 B5");
}

TEST_F(SslbpOlder, OnlyASetupStartTakesABootLoaderWithNoUnitNumberOrDiscovery) {
  remote_.replies.erase("BC 91");
  remote_.replies.erase("BB 12");
  EXPECT_EQ(command(0x0F01), 0U);
  EXPECT_THAT(interface(0), ElementsAre(0, 0x3737'4937, 0));
  command(0x0800);
  EXPECT_EQ(command(0x0901), 1U);
}

TEST(SslbpWide, CarriesSevenRegistersEachWay) {
  constexpr std::uint32_t kWideCommand = 0xA000, kWideData = 0xA100, kWideInterface = 0xA300;
  MachineRig rig(R"(version = 2
    gateware = 'wide_serial'
    [[remote]]
    channel = 7
    field = [{name = 'a', bits = 56, direction = 'both'}, {name = 'b', bits = 56, direction = 'both'},
             {name = 'c', bits = 56, direction = 'both'}, {name = 'd', bits = 56, direction = 'both'}])");
  rig.write(kWideCommand, 0x0980);
  rig.run(3ms);
  ASSERT_EQ(rig.read(kWideCommand), 0U);
  ASSERT_EQ(rig.read(kWideData), 0U);
  for (std::uint32_t value = 1, round = 0; round < 3; ++round) {
    Words sent;
    for (std::uint32_t word = 0; word < 7; ++word) {
      sent.push_back(value = value * 1'664'525 + 1'013'904'223);
      rig.write(kWideInterface + 0x100 * word + 4 * 7, value);
    }
    rig.write(kWideCommand, 0x1080);
    rig.run(600us);
    EXPECT_EQ(rig.read(kWideData), 0U);
    for (std::uint32_t word = 0; word < 7; ++word)
      EXPECT_EQ(rig.read(kWideInterface + 0x100 * word + 4 * 7), sent[word]);
  }
}

}  // namespace
}  // namespace fieldloom::test
