// Arguments that a driver or a port refuses.
#include "fieldloom/232m300.hpp"
#include "fieldloom/scu20.hpp"
#include "fuzz/scripted_port.hpp"
#include "support/bench.hpp"

namespace fieldloom::test {
namespace {

using Refusals = std::vector<std::pair<std::function<void()>, const char*>>;

void expect_refusals(const Refusals& refusals) {
  for (const auto& [call, words] : refusals) EXPECT_THAT(error_of(call), HasSubstr(words));
}

TEST(DeviceSettings, BadOnesAreNamedAndNothingIsSent) {
  fuzz::ScriptedPort port;
  M300 module(port);
  Scu20 chip(port, 1);
  Scu20Events events(chip);
  expect_refusals({
      {[&] { M300(port, {.baud = 38400}); }, "not at 38400"},
      {[&] { M300(port, {.reference_volts = 0}); }, "the reference is above 0"},
      {[&] { M300(port, {.patience = {61s}}); }, "the reply time is 0 to 60 s"},
      {[&] {
         module.set_pwm({20000, 1.01});
       },
       "duty is 0 to 1, not 1.01"},
      {[&] { module.set_setting("stream_analog1", 0x10); }, "is a control nibble"},
      {[&] { Scu20(port, 1, {.baud = 4800}); }, "not at 4800"},
      {[&] { Scu20::reset_network(port, {}, 0); }, "the network's reset address"},
      {[&] { chip.call({.code = Scu20::kNak0}); }, "FB is a NAK"},
      {[&] { events.count_time(0, 999us); }, "1 ms to 24 h"},
      {[&] {
         port.configure({9600, 6});
       },
       "7 to 9 data bits, not 6"},
      {[&] { port.configure({.gap_bits = 16}); }, "0 to 15 bits, not 16"},
  });
  EXPECT_THAT(port.written, testing::IsEmpty());
}

TEST(DeviceSettings, AGatewareUartSaysWhatItLacks) {
  Board board = Board::open("sim:all", no_channels());
  expect_refusals({
      // A 32nd of 30 MHz.
      {[&] { board.uart(0)->configure({1'000'000}); }, "up to 937500 baud"},
      {[&] { static_cast<void>(board.uart(0, {PortOptions::Direction::rts})); }, "has no RTS"},
  });
}

}  // namespace
}  // namespace fieldloom::test
