// The two boards that are I/O nodes, from their pads inward.
#include <Vhx8k_node.h>
#include <Vicebreaker_node.h>

#include "gateware/verilated_context.hpp"
#include "motionnet/bus.hpp"
#include "support/centre_rig.hpp"

namespace fieldloom::test {
namespace {

template <typename Model>
class NodeTop final : public sim::NodeChip {
 public:
  NodeTop() { top.port_i = 0xFFFF; }
  ~NodeTop() override { context_.retire(); }

  void clock(sim::NodePins& pins) override {
    top.brk_ni = !pins.brk;
    pins.so = 0;
    for (const unsigned half : {0U, 1U}) {
      top.si_i = pins.si >> half & 1U;
      top.eval();
      top.clk_i = half == 0;
      top.eval();
      pins.so |= unsigned{top.so_o} << half;
    }
    pins.soe = top.soe_o != 0;
  }

 private:
  sim::ModelContext context_;

 public:
  Model top{&context_};
};

/// Puts the board at address 21, beside a plain node.
template <typename Model>
Model& plug_in(CentreRig& rig) {
  auto chip = std::make_unique<NodeTop<Model>>();
  Model& top = chip->top;
  top.address_i = 21;
  world_of(rig.machine).model<sim::MotionnetBus>().add({.name = "top"}, std::move(chip));
  return top;
}

constexpr std::uint32_t kTopPorts = 0x100 + 4 * 21;

/// Until the first cycle every pad is high, and so it is again `watchdog` after the last.
template <typename Model>
void check_node_top(CentreRig& rig, Model& top, std::uint32_t pads, Time watchdog) {
  for (int i = 0; i < 20; ++i) {
    rig.run(1us);
    ASSERT_EQ(top.port_o | 0xFFU, 0xFFFF'FFFF);
    ASSERT_EQ(top.soe_o, 0);
  }
  top.port_i = 0xFF0F;
  rig.scan_and_start();
  EXPECT_EQ(rig.inpw(kTopPorts) & 0xFF, 0xF0);
  EXPECT_EQ(top.port_o, pads);
  EXPECT_EQ(rig.get("motionnet.collisions"), 0);

  rig.outpw(0, 0x3100);
  // It may run out 0.1 ms early, counted from the node's last frame.
  rig.run(watchdog - 150us);
  EXPECT_EQ(top.port_o, pads);
  EXPECT_EQ(top.timed_out_o, 0);
  rig.run(170us);
  EXPECT_EQ(top.port_o, 0xFFFF'FF0F);
  EXPECT_EQ(top.timed_out_o, 1);
}

TEST(NodeBoard, TheIcebreakerHasOnePortEachWayAndTurnsOffAfterFiveMilliseconds) {
  CentreRig rig(node_at(0));
  auto& top = plug_in<Vicebreaker_node>(rig);
  rig.outpw(kTopPorts, 0x8300);
  check_node_top(rig, top, 0xFFFF'7C0F, 5ms);
}

TEST(NodeBoard, TheHx8kWithOpenWatchdogPinsTurnsOffAfterTwentyMilliseconds) {
  CentreRig rig(node_at(0));
  auto& top = plug_in<Vhx8k_node>(rig);
  rig.outpw(kTopPorts + 2, 0x8301);
  check_node_top(rig, top, 0x7CFE'FF0F, 20ms);
}

}  // namespace
}  // namespace fieldloom::test
