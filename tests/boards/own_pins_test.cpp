// examples/own-pins, in the top of the hx8k.
#include "fieldloom/board.hpp"
#include "support/rig.hpp"

namespace fieldloom::test {
namespace {

TEST(OwnPins, TheExampleHasAFourthChannelAndTwoMoreEncoders) {
  auto machine = sim::Simulation::from_text(R"(version = 1
gateware = 'own_pins'
[[remote]]
channel = 3
name = 'dial'
model = 'DIAL'
[[remote.field]]
name = 'level'
bits = 8
direction = 'input'
)");
  machine.set("dial.level", 0x5A);
  // Counter 7 is the second behind the lines A and B, pins 20 and 21, of the select pin 19.
  sim::Fpga& fpga = world_of(machine).fpga();
  const std::size_t mux = fpga.add_switch(19, {});
  const auto set_lines = [&](std::uint64_t lines) {
    fpga.switched(mux).pulled_low = {sim::PinSet::of({20, 21}), sim::PinSet{{(~lines & 3) << 20}}};
    machine.run_for(20us);
  };
  set_lines(0b00);

  Board board(machine.link());
  ASSERT_EQ(board.encoder_count(), 8);
  ASSERT_TRUE(board.exchange());
  for (const std::uint64_t lines : {0b01U, 0b11U, 0b10U}) set_lines(lines);
  ASSERT_TRUE(board.exchange());
  EXPECT_EQ(board.encoder(6).position(), 0);
  EXPECT_EQ(board.encoder(7).position(), 3);
  EXPECT_EQ(board.smart_serial().remote(3).input("level").raw(), 0x5A);
}

}  // namespace
}  // namespace fieldloom::test
