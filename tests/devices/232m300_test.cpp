#include "fieldloom/232m300.hpp"

#include <set>

#include "support/device_rig.hpp"

namespace fieldloom::test {
namespace {

using SampleKind = M300::Sample::Kind;
constexpr double kUnipolarStep = 5.0 / 4096, kBipolarStep = 5.0 / 2048;

class Module : public testing::TestWithParam<Via> {
 protected:
  std::string wire() { return rig_.port().take_text(); }
  /// Sends `text` with no driver, and returns the traffic.
  std::string type(std::string_view text, std::chrono::nanoseconds time = 3ms) {
    rig_.port().configure({115200});
    rig_.port().write(Values(text.begin(), text.end()));
    for (const auto end = rig_.port().now() + time; rig_.port().read(end);) continue;
    return wire();
  }
  M300::Sample next() { return module_.next_sample(100ms).value(); }
  void power_cycle() {
    for (const double on : {0, 1}) rig_.set("m300.power", on);
  }

  DeviceRig rig_{GetParam(), device("232m300")};
  M300 module_{rig_.port()};
};

TEST_P(Module, TheManualsTableOfCommandsAndResponses) {
  rig_.set("m300.in", 0xFF00);
  rig_.set("m300.ain2", 0x00F * kBipolarStep);
  rig_.set("m300.ain0", 0x40F * kUnipolarStep);
  rig_.pulse("m300.count", 15);
  EXPECT_EQ(module_.version(), "3.0");
  EXPECT_EQ(module_.digital(), 0xFF00);
  module_.set_digital(0x007F);
  module_.set_directions(0xFF80);
  EXPECT_EQ(module_.directions(), 0xFF80);
  EXPECT_EQ(rig_.get("m300.out"), 0x007F);
  EXPECT_EQ(module_.counter(), 15);
  module_.clear_counter();
  EXPECT_EQ(wire(), "V|V30|I|IFF00|O007F|O|TFF80|T|G|GFF80|N|N0000000F|M|M|");

  EXPECT_EQ(module_.analog({2, 3, true}).value, 0x00F);
  EXPECT_EQ(module_.analog({0}).value, 0x40F);
  module_.set_volts(1, 2.5);
  EXPECT_EQ(rig_.get("m300.aout1"), 2.5);
  EXPECT_EQ(module_.receive_errors(), 0);
  module_.clear_receive_errors();
  module_.write_eeprom(0x04, 0x10);
  EXPECT_EQ(module_.read_eeprom(0x04), 0x10);
  EXPECT_EQ(wire(), "Q1|Q100F|U8|U840F|L1800|L|K|K00|J|J|W0410|W|R04|R10|");

  EXPECT_EQ(module_.digital(), 0xFF7F);
  EXPECT_EQ(module_.counter(), 0);
  wire();
  module_.reset();
  EXPECT_THAT(wire(), testing::StartsWith("Z|Z|"));
}

TEST_P(Module, TheManualsAnalogDirectionAndPwmExamples) {
  rig_.set("m300.ain0", 15 * kBipolarStep);
  rig_.set("m300.ain4", 291 * kUnipolarStep);
  EXPECT_EQ(module_.volts({0, 1, true}), 15 * kBipolarStep);
  EXPECT_EQ(module_.volts({4}), 291 * kUnipolarStep);
  EXPECT_EQ(wire(), "Q0|Q000F|UA|UA123|");

  module_.set_digital(0xFFFF);
  wire();
  for (const int inputs : {0x0000, 0xFFFF, 0xFF00, 0x00FF, 0x1234}) {
    module_.set_directions(static_cast<std::uint16_t>(inputs));
    EXPECT_EQ(rig_.get("m300.out"), 0xFFFF - inputs);
  }
  EXPECT_EQ(wire(), "T0000|T|TFFFF|T|TFF00|T|T00FF|T|T1234|T|");

  for (const M300::Pwm wanted : {M300::Pwm{50499, 0.106},
                                 {14456, 1},
                                 {14456, 0.5},
                                 {14400, 1},
                                 {40069, 0.25},
                                 {3686400, 0.5}}) {
    const M300::Pwm set = module_.set_pwm(wanted);
    EXPECT_NEAR(set.hertz, wanted.hertz == 14400 ? 14456 : wanted.hertz, 1);
    EXPECT_NEAR(set.duty, wanted.duty, 0.0005);
    EXPECT_NEAR(rig_.get("m300.pwm_hertz"), set.hertz, 1e-6);
    EXPECT_NEAR(rig_.get("m300.pwm_duty"), set.duty, 1e-9);
  }
  module_.stop_pwm();
  EXPECT_EQ(rig_.get("m300.pwm_duty"), 0);
  EXPECT_EQ(wire(), "P4801F|P|PFE3FF|P|PFE1FE|P|PFE3FF|P|P5B05C|P|P00002|P|P00000|P|");
  EXPECT_EQ(type("P0000\r"), "P0000|P|");
}

TEST_P(Module, TheManualsStreamExamples) {
  rig_.set("m300.ain0", 0x023 * kBipolarStep);
  rig_.set("m300.ain2", 0x823 * kUnipolarStep);
  rig_.pulse("m300.count", 0x44);
  for (const std::string command : {"W1002", "W1108", "W1289", "W1A01"})
    EXPECT_EQ(type(command + "\r"), command + "|W|");
  EXPECT_THAT(type("S\r", 6ms),
              testing::StartsWith("S|S|Q8023|U9823|N00000044|Q8023|U9823|N00000044|"));
  EXPECT_THAT(type("H\r"), testing::EndsWith("|H|"));

  module_.start_stream({{{0, {}, true}, {2}}, false, true});
  EXPECT_THAT(wire(), testing::AllOf(HasSubstr("R11|R08|R12|R89|"), HasSubstr("W1AFF|")));
  for (const std::int64_t value : {0x023, 0x823, 0x44, 0x023}) EXPECT_EQ(next().value, value);

  rig_.set("m300.in", 0xFF00);
  rig_.set("m300.ain2", 0x00F * kBipolarStep);
  module_.start_stream({{{2, 3, true}}, true});
  for (int i = 0; i < 5; ++i) next();
  EXPECT_THAT(wire(), HasSubstr("|IFF00|Q100F|IFF00|Q100F|"));
}

TEST_P(Module, EveryAnalogInputHasItsNibbleAndItsSign) {
  for (int channel = 0; channel < 8; ++channel)
    rig_.set("m300.ain" + std::to_string(channel), 0.078125 * channel * channel);
  std::string commands;
  for (const bool differential : {true, false}) {
    for (const int plus : {0, 2, 4, 6, 1, 3, 5, 7}) {
      const int minus = differential ? plus ^ 1 : 0;
      const M300::Analog input{plus, differential ? std::optional(minus) : std::nullopt, true};
      const M300::Sample sample = module_.analog(input);
      EXPECT_EQ(sample.volts, 0.078125 * (plus * plus - minus * minus));
      EXPECT_EQ(sample.input, input);
      commands += wire()[1];
    }
  }
  EXPECT_EQ(commands, "0123456789ABCDEF");
  for (const double volts : {1, 5}) {
    rig_.set("m300.ain3", volts);
    EXPECT_NEAR(module_.milliamps(3), 4 * volts, 0.005);
  }
}

TEST_P(Module, BadCommandsGetXAndAreCounted) {
  EXPECT_EQ(type("v\r"), "v|X|");
  EXPECT_EQ(type("O12\r"), "O12|X|");
  EXPECT_EQ(type("L2000\r"), "L2000|X|");
  EXPECT_EQ(type("\nK\r\n"), "\nK|\nK03|");
  type("half");
  EXPECT_EQ(module_.receive_errors(), 4);

  rig_.port().requests = 0;
  EXPECT_THAT(error_of([&] { module_.analog({0, 2}); }), HasSubstr("against ground or channel 1"));
  EXPECT_THAT(error_of([&] { module_.set_volts(0, NAN); }), HasSubstr("0 to 5 V"));
  EXPECT_THAT(error_of([&] { module_.set_pwm({1000, 0.5}); }), HasSubstr("14400 to 3686400 Hz"));
  EXPECT_THAT(error_of([&] { module_.set_setting("dac0_default", 0x1000); }),
              HasSubstr("0 to 4095"));
  EXPECT_THAT(error_of([&] { module_.setting("colour"); }), HasSubstr("there are port1_inputs"));
  EXPECT_THAT(error_of([&] { module_.start_stream({}); }), HasSubstr("empty"));
  EXPECT_EQ(rig_.port().requests, 0);
}

TEST_P(Module, SettingsByNameAreAtTheManualsAddressesAndApplyAfterAReset) {
  for (const std::string& name : M300::setting_names()) module_.setting(name);
  EXPECT_THAT(wire(), testing::StartsWith("R02|RFF|R03|RFF|R04|R00|R05|R00|R06|R00|R07|R00|R08|R00|"
                                          "R09|R00|R0A|R00|R0B|R00|R0C|R00|R0D|R00|R10|R00|R11|"));
  for (const auto& [name, value] : {std::pair("Port2_Inputs", 0xF0),
                                    {"port2_default", 0x05},
                                    {"dac1_default", 0x400},
                                    {"expansion_board", 1}}) {
    module_.set_setting(name, value);
    module_.set_setting(name, value);
    EXPECT_EQ(module_.setting(name), value);
  }
  EXPECT_EQ(rig_.get("m300.eeprom_writes"), 4);
  EXPECT_EQ(module_.read_eeprom(0x08), 0xFF);
  EXPECT_EQ(rig_.get("m300.out"), 0);
  module_.reset();
  EXPECT_EQ(rig_.get("m300.out"), 0x0A);
  EXPECT_EQ(rig_.get("m300.aout1"), 1.25);
}

TEST_P(Module, ChangesAndTimedRoundsComeUnasked) {
  module_.update_on_change();
  EXPECT_EQ(module_.read_eeprom(0x05), 1);
  EXPECT_FALSE(module_.next_sample(5ms));
  rig_.set("m300.in", 0x0100);
  rig_.pulse("m300.count");
  module_.stop_stream();
  EXPECT_THAT(next(), testing::FieldsAre(SampleKind::digital, testing::_, 0x0100, testing::_, 0));
  EXPECT_THAT(next(), testing::FieldsAre(SampleKind::counter, testing::_, 1, testing::_, 0));

  module_.update_every(10ms, {{{5}}, true});
  const auto first = next();
  EXPECT_EQ(first.input.plus, 5);
  EXPECT_EQ(next().kind, SampleKind::digital);
  EXPECT_NEAR(microseconds(next().time - first.time), 10'000, 30);
  module_.stop_updates();
  EXPECT_FALSE(module_.next_sample(30ms));
}

TEST_P(Module, CommandsWorkInMidStreamAndSeeNoOldSample) {
  module_.start_stream({{{0}, {1}}, false, true});
  for (int i = 1; i <= 20; ++i) {
    rig_.run(i * 170us);
    rig_.pulse("m300.count");
    EXPECT_EQ(module_.counter(), i);
    module_.set_volts(0, 0.15625 * i);
    EXPECT_EQ(rig_.get("m300.aout0"), 0.15625 * i);
    EXPECT_EQ(module_.analog({7}).input.plus, 7);
  }
  module_.stop_stream();
  int samples = 0;
  for (int analog = 0; const auto sample = module_.next_sample(5ms); ++samples) {
    ASSERT_NE(sample->kind, SampleKind::lost);
    if (sample->kind == SampleKind::analog && sample->input.plus != 7) {
      EXPECT_EQ(sample->input.plus, analog++ % 2);
    }
  }
  EXPECT_EQ(samples, rig_.get("m300.samples_sent") + 40);
}

TEST_P(Module, ARestartAtAnyMomentIsReportedOnce) {
  module_.version();
  for (auto delay = 0us; delay < 900us; delay += 60us) {
    module_.start_stream({{{0}}});
    rig_.run(delay);
    power_cycle();
    M300::Sample sample;
    while ((sample = next()).kind == SampleKind::analog) EXPECT_EQ(sample.value, 0);
    ASSERT_EQ(sample.kind, SampleKind::reset);
    EXPECT_EQ(module_.digital(), 0);
  }
  for (const auto wait : {0ms, 30ms}) {
    power_cycle();
    rig_.run(wait);
    EXPECT_EQ(FAILURE_OF(module_.set_digital(1)), Failure::device_reset);
    EXPECT_EQ(module_.digital(), 0);
  }
}

TEST_P(Module, ANewDriverCopesWithABannerOrAStreamThatIsUnderWay) {
  power_cycle();
  EXPECT_EQ(module_.version(), "3.0");
  module_.start_stream({.counter = true});
  rig_.run(1300us);
  rig_.port().request({});
  M300 other(rig_.port());
  EXPECT_EQ(other.directions(), 0xFFFF);
  EXPECT_EQ(other.next_sample(5ms).value().kind, SampleKind::counter);
}

TEST_P(Module, ADamagedLineOfAStreamIsReportedAndTheRestGoesOn) {
  module_.start_stream({.digital = true});
  next();
  rig_.set("uart0.damage_replies", 1);
  std::multiset<SampleKind> kinds;
  for (int i = 0; i < 10; ++i) kinds.insert(next().kind);
  EXPECT_EQ(kinds.count(SampleKind::lost), 1);
  EXPECT_EQ(kinds.count(SampleKind::digital), 9);
}

TEST_P(Module, TheOtherRatesWork) {
  for (const int baud : {9600, 19200, 57600}) {
    DeviceRig rig(GetParam(), device("232m300", "baud = " + std::to_string(baud)));
    EXPECT_EQ(M300(rig.port(), {baud}).directions(), 0xFFFF);
  }
}

INSTANTIATE_TEST_SUITE_P(Ports, Module, testing::Values(Via::gateware, Via::pty),
                         [](const auto& test) { return name_of(test.param); });

class Firmware47 : public testing::Test {
 protected:
  M300::Sample next() { return module_.next_sample(100ms).value(); }

  DeviceRig rig_{Via::adapter, device("232m300", "firmware = '4.7'")};
  M300 module_{rig_.port()};
};

TEST_F(Firmware47, APeriodIsStoredOneLessSoThatItComesOutRight) {
  EXPECT_EQ(module_.version(), "4.7");
  module_.update_every(10ms, {{{5}}});
  EXPECT_EQ(module_.read_eeprom(0x05), 9);
  const auto first = next();
  EXPECT_NEAR(microseconds(next().time - first.time), 10'000, 30);
  EXPECT_THAT(error_of([&] { module_.update_every(2ms, {{{5}}}); }), HasSubstr("this firmware"));
}

TEST_F(Firmware47, AChangeOfAnOutputIsReportedToo) {
  module_.update_on_change();
  module_.set_directions(0xFF00);
  module_.set_digital(0x0081);
  EXPECT_EQ(next().value, 0x0081);
}

TEST_F(Firmware47, TheExpansionSettingNeedsNoReset) {
  rig_.set("m300.in", 0x00FF);
  module_.write_eeprom(0x08, 0xFF);
  EXPECT_EQ(module_.digital(), 0xFF00);
}

TEST(ModuleQueue, HoldsAtMost4096SamplesAndMarksTheLoss) {
  DeviceRig rig(Via::adapter, device("232m300", "banner = false"));
  M300 module(rig.bare_port());
  module.start_stream({.digital = true});
  while (rig.get("m300.samples_sent") < 5000) module.version();
  module.stop_stream();
  for (int i = 0; i < 4096; ++i)
    ASSERT_EQ(module.next_sample(0s).value().kind, SampleKind::digital);
  EXPECT_EQ(module.next_sample(0s).value().kind, SampleKind::lost);
  EXPECT_FALSE(module.next_sample(0s));
  module.reset();
  EXPECT_EQ(module.digital(), 0);
}

}  // namespace
}  // namespace fieldloom::test
