// Tests control code against a simulated machine, with faults. Each run is the same.
#include <gtest/gtest.h>

#include "axis.hpp"
#include "fieldloom/sim/simulation.hpp"

class AxisTest : public testing::Test {
 protected:
  /// False if the axis gave up.
  bool run(int cycles) {
    for (int i = 0; i < cycles; ++i) {
      if (!axis.move_towards(1000)) return false;
    }
    return true;
  }

  // Or the path of your own machine file.
  fieldloom::sim::Simulation machine{"7i77"};
  fieldloom::Board board{machine.link()};
  Axis axis{board};
};

TEST_F(AxisTest, ReachesItsTargetDespiteDamagedReplies) {
  const double start = machine.get("x.count");
  machine.inject({.kind = fieldloom::sim::LineFault::Kind::flip_bits, .channel = 1, .frames = 2});
  ASSERT_TRUE(run(100));
  EXPECT_NEAR(machine.get("x.count") - start, 1000, 10);
}

TEST_F(AxisTest, StopsTheDriveWhenTheFieldIoIsUnplugged) {
  ASSERT_TRUE(run(5));
  ASSERT_EQ(machine.get("card0.ena0"), 1);

  machine.set("channel0.unplugged", 1);
  EXPECT_FALSE(run(5));
  EXPECT_EQ(axis.status().code, fieldloom::Status::Code::serial_error);
  EXPECT_EQ(machine.get("card0.ena0"), 0);
}
