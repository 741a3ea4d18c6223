// The first run Verilates the card, and later ones take it from the cache.
#include <gtest/gtest.h>

#include "fieldloom/board.hpp"
#include "fieldloom/sim/simulation.hpp"
#include "pulser_driver.hpp"

using namespace std::chrono_literals;
using Direction = fieldloom::PointInfo::Direction;

class PulserTest : public testing::Test {
 protected:
  /// The rising edges of the first pulser's wave in the next 10 ms.
  double edges_in_10_ms() {
    const auto cycle = [&] {
      EXPECT_TRUE(board.exchange());
      board.wait_next(1ms);
    };
    cycle();
    cycle();
    const double before = count.get();
    for (int i = 0; i < 10; ++i) cycle();
    return count.get() - before;
  }

  fieldloom::sim::Simulation machine{MACHINE_FILE};
  fieldloom::Board board{
      machine.link(), {}, {fieldloom::DriverKind::of<PulserDriver>(PulserDriver::kTag)}};
  fieldloom::Point frequency = board.point("pulser.0.frequency", Direction::output);
  fieldloom::Point count = board.point("pulser.1.count", Direction::input);
};

TEST_F(PulserTest, MakesTheFrequencyThatIsSetOnlyWhileArmed) {
  frequency.set(20'000);
  EXPECT_EQ(edges_in_10_ms(), 0);
  board.arm(5ms);
  EXPECT_EQ(edges_in_10_ms(), 0);
  frequency.set(20'000);
  EXPECT_EQ(edges_in_10_ms(), 200);
  board.disarm();
  EXPECT_EQ(edges_in_10_ms(), 0);
}

TEST_F(PulserTest, StaysStillAfterABite) {
  board.arm(5ms);
  frequency.set(20'000);
  ASSERT_TRUE(board.exchange());
  machine.run_for(6ms);
  EXPECT_EQ(board.exchange().code, fieldloom::Status::Code::watchdog_bite);
  board.arm(5ms);
  EXPECT_EQ(edges_in_10_ms(), 0);
}
