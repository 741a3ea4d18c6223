// What goes wrong on a line, for every driver.
#include "bench/benchmarks.hpp"
#include "fieldloom/232m300.hpp"
#include "fieldloom/pioc101.hpp"
#include "fieldloom/scu20.hpp"
#include "support/device_rig.hpp"

namespace fieldloom::test {
namespace {

struct FaultCase {
  Via via;
  const char* type;
  int baud;
};

/// Reads something whose value is known, or throws.
void read_known(const FaultCase& given, SerialPort& port, int attempts) {
  const Patience patience{.attempts = attempts};
  if (given.type == std::string("pioc101")) {
    EXPECT_EQ(Pioc101(port, 0, {given.baud, false, patience}).version(), 0x41);
  } else if (given.type == std::string("scu20")) {
    EXPECT_THAT(Scu20(port, 1, {.patience = patience}).read(), ElementsAre(0, 0, 0));
  } else {
    EXPECT_EQ(M300(port, {.patience = patience}).volts({3}), 0);
  }
}

std::string fault_case_name(const testing::TestParamInfo<FaultCase>& test) {
  return name_of(test.param.via) + "_" + test.param.type + "_" + std::to_string(test.param.baud);
}

class DeviceFaults : public testing::TestWithParam<FaultCase> {
 protected:
  static std::string line(const std::string& keys = "") {
    return device(GetParam().type, "baud = " + std::to_string(GetParam().baud) + "\n" + keys);
  }
};

TEST_P(DeviceFaults, EachIsNamedInTimeAndTheNextCallWorks) {
  // The 232M300 has no checksum, and a channel in place of an address.
  const bool is_text = GetParam().baud == 115200;
  DeviceRig rig(GetParam().via, line());
  for (const auto& [signal, failure] :
       {std::pair("uart0.noisy_replies", Failure::noise),
        {"uart0.damage_replies", is_text ? Failure::noise : Failure::checksum},
        {"uart0.cut_replies", Failure::cut_frame},
        {"uart0.misaddress_replies", is_text ? Failure::bad_reply : Failure::wrong_address},
        {"uart0.lose_replies", Failure::silence}}) {
    SCOPED_TRACE(signal);
    const Time start = rig.now();
    rig.set(signal, 1);
    EXPECT_EQ(FAILURE_OF(read_known(GetParam(), rig.port(), 1)), failure);
    EXPECT_LT(rig.now() - start, 120ms);
    read_known(GetParam(), rig.port(), 1);
    rig.set(signal, 2);
    read_known(GetParam(), rig.port(), 3);
    EXPECT_EQ(rig.get(signal), 0);
  }
}

TEST_P(DeviceFaults, AnUnpluggedAdapterOrCableIsNamedAndMayComeBack) {
  DeviceRig rig(GetParam().via, line());
  read_known(GetParam(), rig.port(), 1);
  rig.set("uart0.unplugged", 1);
  EXPECT_EQ(FAILURE_OF(read_known(GetParam(), rig.port(), 1)), Failure::silence);
  rig.set("uart0.unplugged", 0);
  read_known(GetParam(), rig.port(), 1);

  const Time start = rig.now();
  rig.plug(false);
  EXPECT_EQ(FAILURE_OF(read_known(GetParam(), rig.port(), 2)), Failure::port_lost);
  EXPECT_LT(rig.now() - start, 1300ms);
  rig.plug(true);
  read_known(GetParam(), rig.port(), 1);
}

INSTANTIATE_TEST_SUITE_P(Ports, DeviceFaults,
                         testing::Values(FaultCase{Via::gateware, "pioc101", 125000},
                                         FaultCase{Via::gateware, "pioc101", 19200},
                                         FaultCase{Via::gateware, "scu20", 9600},
                                         FaultCase{Via::gateware, "232m300", 115200},
                                         FaultCase{Via::pty, "pioc101", 19200},
                                         FaultCase{Via::pty, "scu20", 9600},
                                         FaultCase{Via::pty, "232m300", 115200},
                                         FaultCase{Via::adapter, "pioc101", 31250},
                                         FaultCase{Via::ftdi, "scu20", 9600},
                                         FaultCase{Via::ftdi, "232m300", 115200}),
                         fault_case_name);

class Rs485 : public DeviceFaults {};

TEST_P(Rs485, AnEchoIsRemovedAlsoWithNoGapAfterItAndItsDamageIsReported) {
  DeviceRig rig(GetParam().via, "echo = true\n" + line("reply_delay_us = 0"), {.echo = true});
  SerialPort& port = rig.bare_port();
  read_known(GetParam(), port, 1);
  EXPECT_EQ(port.damaged_echoes(), 0);
  rig.set("uart0.damage_echoes", 1);
  read_known(GetParam(), port, 1);
  EXPECT_EQ(port.damaged_echoes(), 1);
  rig.set("uart0.damage_echoes", 1);
  rig.set("uart0.lose_replies", 1);
  EXPECT_EQ(FAILURE_OF(read_known(GetParam(), port, 1)), Failure::bad_echo);
  read_known(GetParam(), port, 1);
}

TEST_P(Rs485, AnEchoThatIsNotExpectedGetsItsRemedy) {
  DeviceRig rig(GetParam().via, "echo = true\n" + line());
  EXPECT_THAT(error_of([&] { read_known(GetParam(), rig.port(), 1); }),
              HasSubstr("turn its echo option on"));
}

TEST_P(Rs485, AGlitchAtTurnaroundIsHarmless) {
  const double bit_us = 1e6 / GetParam().baud;
  // A glitch of over half a bit is a character. That breaks an SCU20's gap, and a request in which
  // a tty turns round to change its parity.
  const bool needs_gap = GetParam().baud == 9600;
  DeviceRig rig(GetParam().via,
                line(needs_gap ? "" : "reply_delay_us = " + std::to_string(14 * bit_us)));
  for (const double bits : {0.1, 0.4, 0.8, 1.7, 3.2}) {
    if ((needs_gap || GetParam().via == Via::adapter) && bits > 0.5) break;
    rig.set("uart0.glitch_us", bits * bit_us);
    read_known(GetParam(), rig.port(), 1);
  }
}

INSTANTIATE_TEST_SUITE_P(Ports, Rs485,
                         testing::Values(FaultCase{Via::gateware, "pioc101", 125000},
                                         FaultCase{Via::gateware, "pioc101", 83333},
                                         FaultCase{Via::gateware, "scu20", 9600},
                                         FaultCase{Via::pty, "pioc101", 19200},
                                         FaultCase{Via::pty, "scu20", 9600},
                                         FaultCase{Via::adapter, "pioc101", 62500}),
                         fault_case_name);

void expect_sent_once(DeviceRig& rig, const std::function<void()>& action) {
  rig.set("uart0.lose_replies", 1);
  EXPECT_THAT(error_of(action), HasSubstr("the request may have run"));
}

TEST(Repeats, ThePiocNeverRepeatsAReadThatClearsAStrobeOrAStart) {
  DeviceRig rig(Via::adapter, device("pioc101"));
  Pioc101 chip(rig.port(), 0);
  chip.initialise(1);
  const auto& strobe = rig.changes_of("pioc0.str0");
  expect_sent_once(rig, [&] { chip.poll(); });
  expect_sent_once(rig, [&] { chip.read_status(); });
  expect_sent_once(rig, [&] { chip.read_error(); });
  expect_sent_once(rig, [&] { chip.read_line_errors(); });
  expect_sent_once(rig, [&] { chip.start(Pioc101::kTimerA); });
  expect_sent_once(rig, [&] { chip.output({{1}}); });
  EXPECT_EQ(rig.port().requests, 7);
  EXPECT_EQ(strobe.size(), 2);
}

TEST(Repeats, TheScuNeverRepeatsAToggleAStrobeOrAnUnknownCommand) {
  DeviceRig rig(Via::adapter, device("scu20"));
  Scu20 chip(rig.port(), 1);
  chip.set_directions({1, 1, 1});
  expect_sent_once(rig, [&] { chip.write(Scu20::Port::p4, 1); });
  expect_sent_once(rig, [&] { chip.call({0x07}); });
  rig.signal("scu1.out0").listen([&] { rig.set("uart0.lose_replies", 1); });
  rig.port().requests = 0;
  EXPECT_THAT(error_of([&] { chip.toggle_bit(0); }), HasSubstr("the request may have run"));
  EXPECT_EQ(rig.port().requests, 2);
  EXPECT_TRUE(chip.test_bit(0));
}

TEST(Repeats, TheModuleNeverRepeatsAClearOrAResetAndTakesNoLateReply) {
  DeviceRig rig(Via::adapter, device("232m300"));
  M300 module(rig.port());
  for (const auto call : {&M300::clear_counter, &M300::clear_receive_errors, &M300::reset}) {
    module.digital();
    rig.port().requests = 0;
    rig.set("uart0.lose_replies", 1);
    EXPECT_THROW((module.*call)(), DeviceError);
    EXPECT_EQ(rig.port().requests, 1);
  }

  DeviceRig slow(Via::adapter, device("232m300", "reply_delay_us = 9000"));
  M300 hasty(slow.port(), {.patience = {0ms, 1}});
  EXPECT_EQ(FAILURE_OF(hasty.read_eeprom(0x02)), Failure::silence);
  EXPECT_EQ(FAILURE_OF(hasty.read_eeprom(0x04)), Failure::silence);
}

/// Answers each request with the next text.
class Scripted final : public SerialPort {
 public:
  explicit Scripted(std::deque<std::string> replies, bool babbles = false)
      : replies_(std::move(replies)), babbles_(babbles) {}

  [[nodiscard]] std::chrono::nanoseconds now() const noexcept override { return now_; }
  [[nodiscard]] std::chrono::nanoseconds latency() const noexcept override { return {}; }

 private:
  void apply(const SerialFormat& /*format*/) override {}
  void send(std::span<const std::uint16_t> characters, bool /*is_request*/) override {
    if (characters.empty() || replies_.empty()) return;
    reply_ = replies_.front();
    replies_.pop_front();
    next_ = 0;
  }
  std::optional<SerialCharacter> receive(std::chrono::nanoseconds deadline) override {
    const bool silent = reply_.empty() || (next_ == reply_.size() && !babbles_);
    now_ = silent ? std::max(now_, deadline) : now_ + wire_time(1);
    if (silent) return std::nullopt;
    return SerialCharacter{static_cast<std::uint8_t>(reply_[next_++ % reply_.size()])};
  }

  std::deque<std::string> replies_;
  bool babbles_;
  std::string reply_;
  std::size_t next_ = 0;
  std::chrono::nanoseconds now_{};
};

TEST(OtherFirmware, RepliesThatTheModelsNeverSendAreUnderstood) {
  // Error C at address 6, whose checksum is the digit F; a change in a plain data frame; error W.
  Scripted pioc(
      {"\xF6"
       "CF",
       "\xE6"
       "C1ffY",
       "\xF6W2", "\xD6)"});
  Pioc101 chip(pioc, 6);
  EXPECT_EQ(device_error_of([&] { chip.poll(); }).detail(), 2);
  EXPECT_EQ(chip.poll().changed[0], 0xFF);
  chip.output({{1}});

  // Error B, which no status begins with.
  Scripted plain(
      {"\xF6"
       "BG"});
  EXPECT_EQ(device_error_of([&] { Pioc101(plain, 6).poll(); }).detail(), 1);

  Scripted text({"N0000 0044\r\n", "\x1b[2Jfirmware\rX\r"});
  M300 module(text, {.patience = {.attempts = 1}});
  EXPECT_EQ(module.counter(), 0x44);
  EXPECT_THAT(error_of([&] { module.counter(); }), testing::Not(HasSubstr("\x1b")));
}

TEST(OtherFirmware, AModuleThatStoresWronglyOrTalksBeforeItsBannerIsUnderstood) {
  Scripted worn({"R00\r", "W\r", "R00\r"});
  M300 first(worn);
  M300 module = std::move(first);
  EXPECT_EQ(error_of([&] { module.set_setting("port1_default", 0x5A); }),
            "232M300: EEPROM address 06 holds 00 after a write of 5A");

  Scripted talkative({"Z\rI1234\rI1234\r", "V30\r", "I00FF\r"});
  module = M300(talkative);
  module.reset();
  EXPECT_EQ(module.digital(), 0x00FF);
  EXPECT_EQ(module.next_sample(0s), std::nullopt);
}

TEST(OtherFirmware, AScanStopsAtAnAddressThatOnlyGarbles) {
  Scripted port({"\x02\x01\x06\x01\xFF"}, true);
  EXPECT_NE(FAILURE_OF(Scu20::scan(port, {}, 1, 2)), Failure::silence);
}

TEST(OtherFirmware, ALineThatNeverFallsSilentEndsTheCallInTime) {
  for (const char* babble : {"\xFF", "\xC0", "\x02", "\r", "\n", "G0000\r", "7"}) {
    for (const FaultCase given :
         {FaultCase{{}, "pioc101", 19200}, {{}, "scu20", 9600}, {{}, "232m300", 115200}}) {
      Scripted port({babble}, true);
      EXPECT_THROW(read_known(given, port, 2), DeviceError);
      EXPECT_LT(port.now(), 1s) << given.type << " " << int{babble[0]};
    }
  }
}

TEST(DeviceTargets, PollingStreamingAndTheServoCycleMeetThem) {
  for (const cli::Figures& figures :
       {cli::measure_device_polling(), cli::measure_devices_in_cycle(),
        cli::measure_stream(500, true)}) {
    for (const cli::Figure& figure : figures) {
      EXPECT_TRUE(figure.unit == "KiB" || figure.meets_target())
          << figure.name << " " << figure.value;
    }
  }
}

}  // namespace
}  // namespace fieldloom::test
