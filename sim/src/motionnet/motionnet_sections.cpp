// The section [motionnet] of a machine file.
#include <fmt/core.h>

#include <algorithm>

#include "machine/keys.hpp"
#include "motionnet/bus.hpp"
#include "world.hpp"

namespace fieldloom::sim {
namespace {

constexpr std::size_t kMaxNodes = 80;
constexpr double kLongestCableM = 150;

int read_speed(Section& section, int fallback) {
  const double mbps =
      section.number("speed_mbps", 2.5, 20, kNodeSpeedsMbps.at(static_cast<std::size_t>(fallback)));
  const auto* found = std::ranges::find(kNodeSpeedsMbps, mbps);
  if (found == kNodeSpeedsMbps.end()) section.reject("speed_mbps", "expected 2.5, 5, 10 or 20");
  return static_cast<int>(found - kNodeSpeedsMbps.begin());
}

void read_io_keys(Section& section, NodeSpec& node) {
  node.input_ports = static_cast<int>(section.whole("input_ports", 0, 4, 2));
  for (const auto port : section.wholes("negative_ports", 0, 3)) node.negative_ports |= 1U << port;
  node.open_drain = section.flag("open_drain", false);
  node.loopback = section.flag("loopback", false);
}

void read_nodes(Section& section, int speed, double cable_m, std::vector<Placed<NodeSpec>>& nodes) {
  NodeSpec node;
  node.type = static_cast<NodeSpec::Type>(section.choice("type", {"io", "axis", "cpu"}, 0));
  node.chained = section.flag("chained", false);
  if (node.chained && nodes.empty()) section.reject("chained", "no node comes before this one");
  if (node.chained && section.has("address"))
    section.reject("address", "a chained node has no address of its own");
  node.address = node.chained ? (nodes.back().value.address + 1) % 64
                              : static_cast<int>(section.whole("address", 0, 63));
  const auto count = section.whole("count", 1, 64 - node.address, 1);
  if (count > 1 && section.has("name")) section.reject("name", "several nodes cannot share a name");
  if (nodes.size() + static_cast<std::size_t>(count) > kMaxNodes) {
    section.reject("count", fmt::format("a machine has at most {} nodes", kMaxNodes));
  }
  node.speed = read_speed(section, speed);
  node.line = static_cast<int>(section.choice("line", {"a", "b"}, 0));
  node.at_m = section.has("at_m") ? section.number("at_m", 0, cable_m) : -1;
  node.long_watchdog = section.flag("long_watchdog", false);
  node.hold_outputs = section.flag("hold_outputs", false);
  if (node.type == NodeSpec::Type::io) read_io_keys(section, node);

  for (std::int64_t i = 0; i < count; ++i, ++node.address) {
    // Real crystals differ. These are spread over 100 ppm each way, starting with the extremes.
    const auto step = static_cast<double>(nodes.size() / 2 * 37 % 100);
    node.clock_error_ppm = section.number("clock_error_ppm", -1e5, 1e5,
                                          nodes.size() % 2 == 0 ? 100 - step : step - 100);
    node.name = read_name(section, fmt::format("node{}", node.address));
    nodes.push_back({node, section.place("name")});
  }
}

/// Its model is a MotionnetBus, if there are nodes.
struct MotionnetPart final : Part {
  void build(World& world) const override {
    if (nodes.empty()) return;
    if (!world.fpga().info().has_motionnet) {
      detail::fail("{}: this gateware has no Motionnet centre for the nodes", gateware_place);
    }
    auto& bus = world.add<MotionnetBus>(world.scheduler(), world.signals(), world.fpga());
    std::uint32_t seed = world.register_seed();
    for (const auto& node : nodes) {
      if (seed != 0) ++seed;
      at(node.place, [&] {
        bus.add(node.value, make_node_chip(node.value, world.signals(), seed, world.every_clock()));
      });
    }
  }

  std::string gateware_place;
  std::vector<Placed<NodeSpec>> nodes;
};

}  // namespace

std::unique_ptr<Part> read_motionnet_part(Section& top, const Machine& machine) {
  auto part = std::make_unique<MotionnetPart>();
  part->gateware_place = machine.gateware.place;
  auto& nodes = part->nodes;
  top.table("motionnet", [&](Section& bus) {
    const int speed = read_speed(bus, 3);
    const double cable_m = bus.number("cable_m", 0, kLongestCableM, 10);
    bus.tables("node", kMaxNodes, [&](Section& node) { read_nodes(node, speed, cable_m, nodes); });
    if (nodes.empty()) bus.reject("node", "give at least one [[motionnet.node]]");
    for (std::size_t i = 0; i < nodes.size(); ++i) {
      if (nodes[i].value.chained) nodes[i - 1].value.feeds_chain = true;
      double& at_m = nodes[i].value.at_m;
      if (at_m < 0) at_m = cable_m * static_cast<double>(i + 1) / static_cast<double>(nodes.size());
    }
  });
  return part;
}

}  // namespace fieldloom::sim
