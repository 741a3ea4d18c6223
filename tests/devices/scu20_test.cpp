#include "fieldloom/scu20.hpp"

#include <numeric>

#include "support/device_rig.hpp"

namespace fieldloom::test {
namespace {

using ScuPort = Scu20::Port;
using Logic = Scu20::Logic;

class Scu : public testing::TestWithParam<Via> {
 protected:
  std::string wire() { return rig_.port().take_hex(); }

  DeviceRig rig_{GetParam(),
                 device("scu20", "address = 0x10\nname = 's'") +
                     "[[uart.device.command]]\ncode = 0x40\ntakes = 2\nreply = [1, 2, 3]\n"
                     "[[uart.device.command]]\ncode = 0x41\nnak = 'nak0'\n"
                     "[[uart.device.command]]\ncode = 0x42\nnak = 'nak3'\n"};
  Scu20 chip_{rig_.port(), 0x10};
};

TEST_P(Scu, AllSeventeenCommandsHaveTheCodesAndLengthsOfFigure5) {
  chip_.set_directions({0xFF, 0xFF, 0xFF});
  EXPECT_EQ(wire(), "01 10 1E FF FF FF F0 > 02 10 1E 0C");
  EXPECT_THAT(chip_.write({1, 2, 4}), ElementsAre(1, 2, 4));
  EXPECT_EQ(wire(), "01 10 03 01 02 04 15 > 02 10 03 01 02 04 16");
  for (const int i : {0, 1, 2}) EXPECT_EQ(chip_.write(static_cast<ScuPort>(i), 0x77), 0x77);
  EXPECT_EQ(wire(),
            "01 10 00 77 66 > 02 10 00 77 65 ; 01 10 01 77 67 > 02 10 01 77 64 ; 01 10 02 77 64 > "
            "02 10 02 77 67");
  for (const int i : {0, 1, 2}) EXPECT_EQ(chip_.read(static_cast<ScuPort>(i)), 0x77);
  EXPECT_EQ(
      wire(),
      "01 10 04 15 > 02 10 04 77 61 ; 01 10 05 14 > 02 10 05 77 60 ; 01 10 06 17 > 02 10 06 77 63");
  chip_.read();
  EXPECT_EQ(wire(), "01 10 07 16 > 02 10 07 77 77 77 62");
  for (const int i : {0, 1, 2})
    EXPECT_EQ(chip_.read_masked(static_cast<ScuPort>(i), 1 << i), 1 << i);
  EXPECT_EQ(wire(),
            "01 10 08 01 18 > 02 10 08 01 1B ; 01 10 09 02 1A > 02 10 09 02 19 ; 01 10 0A 04 1F > "
            "02 10 0A 04 1C");
  EXPECT_THAT(chip_.read_masked(), ElementsAre(1, 2, 4));
  EXPECT_EQ(wire(), "01 10 0F 1E > 02 10 0F 01 02 04 1A");
  chip_.read_masked(Scu20::Ports{0x18, 0x28, 0x48});
  EXPECT_EQ(wire(), "01 10 0B 18 28 48 62 > 02 10 0B 10 20 40 69");
  for (const int i : {0, 1, 2}) EXPECT_EQ(chip_.read_masked(static_cast<ScuPort>(i)), 0x10 << i);
  EXPECT_EQ(
      wire(),
      "01 10 0C 1D > 02 10 0C 10 0E ; 01 10 0D 1C > 02 10 0D 20 3F ; 01 10 0E 1F > 02 10 0E 40 5C");
}

TEST_P(Scu, PinsAreActiveLowAndOnlyOutputsChange) {
  const auto& strobe = rig_.changes_of("s.strobe");
  chip_.set_directions({0, 0x0F, 0});
  rig_.set("s.in4", 0x7F);
  EXPECT_EQ(chip_.write(ScuPort::p4, 0x33), 0x83);
  EXPECT_EQ(rig_.get("s.out4"), 0xFC);
  chip_.write(ScuPort::p5, 0xFF);
  EXPECT_EQ(rig_.get("s.out5"), 0xFF);
  EXPECT_EQ(strobe.size(), 2);
}

TEST_P(Scu, LogicAndBitOperationsKeepTheMaskAndTheInputs) {
  chip_.set_directions({0xFF, 0xFF, 0x7F});
  chip_.read_masked(ScuPort::p5, 0x0F);
  EXPECT_THAT(chip_.combine(Logic::bit_or, {0x0F, 0x3C, 0xFF}), ElementsAre(0x0F, 0x3C, 0x7F));
  EXPECT_EQ(chip_.combine(Logic::bit_and, ScuPort::p4, 0xF0), 0x30);
  EXPECT_EQ(chip_.combine(Logic::bit_xor, ScuPort::p0, 0xFF), 0xF0);
  chip_.set_bit(8);
  chip_.set_bit(22, false);
  EXPECT_TRUE(chip_.toggle_bit(0));
  EXPECT_FALSE(chip_.toggle_bit(23));
  EXPECT_TRUE(chip_.test_bit(21));
  EXPECT_THAT(chip_.read(), ElementsAre(0xF1, 0x31, 0x3F));
  EXPECT_EQ(chip_.read_masked(ScuPort::p5), 0x0F);
  EXPECT_THAT(error_of([&] { chip_.set_bit(24); }), HasSubstr("0 to 23"));
}

TEST_P(Scu, AUsersOwnCodesWorkAndNaksAreNamed) {
  EXPECT_THAT(chip_.call({0x40}, ByteList{5, 6}), ElementsAre(1, 2, 3));
  EXPECT_THAT(chip_.call({0x40, 3}, ByteList{5, 6}), ElementsAre(1, 2, 3));
  wire();
  const DeviceError nak0 = device_error_of([&] { chip_.call({0x41, 2, true}); });
  EXPECT_EQ(wire(), "01 10 41 50 > 02 10 FB E9");
  EXPECT_STREQ(nak0.what(), "SCU20 16: refused: NAK0");
  EXPECT_EQ(device_error_of([&] { chip_.call({0x42}); }).detail(), 0xFE);
  EXPECT_EQ(FAILURE_OF(chip_.call({0x43})), Failure::silence);
  EXPECT_THAT(error_of([&] { chip_.call({0x40}, ByteList(65)); }), HasSubstr("up to 64 bytes"));
}

TEST_P(Scu, TheReplyWaitsForClearToSendAndALateOneIsNotTakenForTheNext) {
  const auto& rts = rig_.changes_of("s.rts");
  rig_.set("s.cts", 0);
  Scu20 hasty(rig_.port(), 0x10, {.patience = {.attempts = 1}});
  EXPECT_EQ(FAILURE_OF(hasty.read(ScuPort::p0)), Failure::silence);
  EXPECT_EQ(rts.size(), 1);
  rig_.set("s.cts", 1);
  rig_.run(10ms);
  EXPECT_EQ(rts.size(), 2);
  rig_.set("s.in0", 0xFE);
  EXPECT_EQ(hasty.read(ScuPort::p0), 1);
}

TEST_P(Scu, CountersAndTheLogFollowWhatPollsSee) {
  Scu20Events events(chip_);
  events.count_edges(0, 9);
  events.count_time(1, 50ms);
  const auto start = rig_.port().now();
  events.start_log(0, {ScuPort::p4, ScuPort::p0});
  for (const int low_pins : {2, 0, 3, 3, 0, 6}) {
    rig_.set("s.in4", 0xFF - low_pins);
    events.poll();
  }
  EXPECT_EQ(events.count(0), 2);
  EXPECT_EQ(events.count(1), (rig_.port().now() - start) / 50ms);
  EXPECT_GT(events.count(1), 0);
  EXPECT_THAT(events.log(), ElementsAre(3, 0, 6, 0));

  events.count_steps(1);
  rig_.run(60ms);
  events.poll();
  EXPECT_EQ(events.count(1), 0);

  events.start_log(4, {ScuPort::p0, ScuPort::p4, ScuPort::p5});
  for (int i = 0; i < 22; ++i) events.step(4);
  EXPECT_EQ(events.log().size(), 63);
  events.stop_log();
  for (int i = 0; i < 65536; ++i) events.step(4);
  EXPECT_EQ(events.count(4), 22);
  EXPECT_THAT(error_of([&] { events.step(5); }), HasSubstr("0 to 4"));
}

TEST_P(Scu, TheSettingsThatTheDatasheetLeavesOpenMustMatch) {
  DeviceRig rig(GetParam(),
                device("scu20",
                       "parity = 'odd'\nlrc = 'negated_sum'\nlrc_covers_header = false\n"
                       "reset_address = 0xFF\nstrapped_address = true\naddress = 9"));
  Scu20Settings settings{9600, SerialFormat::Parity::odd, Scu20Settings::Lrc::negated_sum, false,
                         0xFF};
  Scu20 chip(rig.port(), 9, settings);
  EXPECT_EQ(chip.read(ScuPort::p0), 9);
  EXPECT_EQ(rig.port().take_hex(), "01 09 04 F3 > 02 09 04 09 EA");
  chip.set_directions({0, 0, 1});
  chip.set_bit(16);
  EXPECT_EQ(rig.get("scu9.out5"), 0xFE);
  Scu20::reset_network(rig.port(), settings, 0x55);
  EXPECT_EQ(rig.get("scu9.out5"), 0xFF);

  settings.lrc = Scu20Settings::Lrc::sum;
  rig.port().take_hex();
  EXPECT_EQ(FAILURE_OF(Scu20(rig.port(), 9, settings).read(ScuPort::p0)), Failure::silence);
  EXPECT_THAT(rig.port().take_hex(), testing::StartsWith("01 09 04 0D 01"));
}

TEST_P(Scu, TheSlowRatesWorkAndAScanFindsTheAddresses) {
  for (const int baud : {300, 1200, 2400}) {
    DeviceRig rig(GetParam(), device("scu20", "baud = " + std::to_string(baud)));
    rig.set("scu1.in5", 0x5A);
    EXPECT_EQ(Scu20(rig.port(), 1, {baud}).read(ScuPort::p5), 0xA5);
  }
  EXPECT_THAT(Scu20::scan(rig_.port(), {}, 0x0E, 0x12), ElementsAre(0x10));
}

INSTANTIATE_TEST_SUITE_P(Ports, Scu, testing::Values(Via::gateware, Via::pty),
                         [](const auto& test) { return name_of(test.param); });

TEST(ScuNetwork, Has255DevicesOnOneLine) {
  DeviceRig rig(Via::adapter, device("scu20", "address = 1\ncount = 255"));
  std::vector<int> all(255);
  std::iota(all.begin(), all.end(), 1);
  EXPECT_EQ(Scu20::scan(rig.port()), all);
}

TEST(ScuNetwork, TheModelKeepsTheGapRulesAndChecksParity) {
  const auto answers = [](int bits_before, int bits_inside, SerialFormat::Parity parity) {
    constexpr Time kBit = Time(1s) / 9600;
    DeviceRig rig(Via::adapter, device("scu20"));
    rig.port().configure({9600, 8, parity});
    // The adapter begins a quarter of a bit after a write.
    for (const auto& [part, idle] :
         {std::pair(Values{0x55}, bits_before), {{1, 1}, bits_inside}, {{4, 4}, 0}}) {
      rig.port().write(part);
      rig.run((11 * std::ssize(part) + idle) * kBit);
    }
    return rig.port().read(rig.port().now() + 20ms).has_value();
  };
  EXPECT_TRUE(answers(14, 8, SerialFormat::Parity::even));
  EXPECT_FALSE(answers(13, 8, SerialFormat::Parity::even));
  EXPECT_FALSE(answers(14, 9, SerialFormat::Parity::even));
  EXPECT_FALSE(answers(14, 8, SerialFormat::Parity::odd));
}

}  // namespace
}  // namespace fieldloom::test
