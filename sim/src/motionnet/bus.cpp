#include "motionnet/bus.hpp"

#include <limits>
#include <utility>

namespace fieldloom::sim {
namespace {

constexpr double kClockPs = 1e12 / 30e6;

}  // namespace

MotionnetBus::MotionnetBus(Scheduler& scheduler, Signals& signals, Fpga& fpga)
    : signals_(signals),
      fpga_(fpga),
      cable_(signals),
      centre_(cable_.add_tap(MotionnetCable::kBothLines, 0)),
      timer_(scheduler, [this] { before_edge(); }) {
  constexpr std::array kNames{"mcry", "merr", "merf", "msyn", "int"};
  for (std::size_t i = 0; i < kNames.size(); ++i) {
    monitors_[i] = &signals.add_output(std::string("motionnet.") + kNames[i]);
  }
  timer_.start_at(fpga_.time_of(1));
}

void MotionnetBus::add(const NodeSpec& spec, std::unique_ptr<NodeChip> chip) {
  const std::string prefix = spec.name + ".";
  const auto number = static_cast<int>(nodes_.size());
  const Node* before = spec.chained ? nodes_.back().get() : nullptr;
  Signal& power = signals_.add_input(prefix + "power", 0, 1, 1);
  nodes_.push_back(std::make_unique<Node>(
      Node{std::move(chip),
           before,
           cable_.add_tap(spec.line, spec.at_m),
           power,
           signals_.add_input(prefix + "unplugged"),
           signals_.add_input(prefix + "brk"),
           signals_.add_input(prefix + "clock_error_ppm", -1e5, 1e5, spec.clock_error_ppm),
           {&signals_.add_output(prefix + "msel"), &signals_.add_output(prefix + "mrer"),
            &signals_.add_output(prefix + "tout")}}));
  Node& node = *nodes_.back();
  std::vector<Signal*> inputs = node.chip->inputs();
  inputs.insert(inputs.end(), {&node.power, &node.unplugged, &node.brk, &node.clock_error_ppm});
  for (Signal* input : inputs) {
    input->listen([this, &node] {
      signal_changed_ = true;
      node.listening = false;
    });
  }
  node.recall = node.chip->recall();
  for (Signal* monitor : node.monitors) monitor->set(1);
  uses_line_b_ = uses_line_b_ || spec.line == 1;

  // It has been on for a while, and no two nodes for equally long.
  for (int i = 0; i < 8 + number; ++i) {
    node.pins.reset = i < 4;
    node.chip->clock(node.pins);
  }
  node.due = node.first_edge = kClockPs * (number * 7 % 16) / 16;
}

void MotionnetBus::wake(Node& node) const {
  auto next = std::max(
      node.edges, static_cast<std::int64_t>((latest_edge_ - node.first_edge) / node.period) - 1);
  while (node.edge(next) <= latest_edge_) ++next;
  node.chip->wake(next - node.edges);
  node.edges = next;
  node.due = node.edge(next);
  node.asleep = false;
}

std::int64_t MotionnetBus::clocks_recalled() const {
  std::int64_t sum = 0;
  for (const auto& node : nodes_) sum += node->recall != nullptr ? node->recall->clocks_saved() : 0;
  return sum;
}

inline void MotionnetBus::clock(Node& node, bool frame_begins) {
  const double edge = node.due;
  if (!node.listening) {
    if (node.recall != nullptr) node.recall->interrupt();
    const double period = kClockPs / (1 + node.clock_error_ppm.get() / 1e6);
    if (period != node.period) {
      node.period = period;
      node.first_edge = edge;
      node.edges = 0;
    }
  }
  node.due = node.edge(++node.edges);
  // A pad holds what it sampled on the two edges of the clock before.
  const unsigned si = node.listening || !node.unplugged.on()
                          ? cable_.own_levels(node.tap, edge - node.period, edge - node.period / 2)
                          : 3;
  if (node.listening && node.recall->follows(si, frame_begins)) return;
  node.pins.si = si;
  run(node, edge);
}

void MotionnetBus::run(Node& node, double edge) {
  constexpr int kResetClocks = 4;
  const bool connected = !node.unplugged.on();
  NodePins& pins = node.pins;
  node.reset_clocks = node.power.on() ? std::max(node.reset_clocks - 1, 0) : kResetClocks;

  const unsigned monitors = pins.monitors;
  pins.reset = node.reset_clocks != 0;
  pins.brk = node.brk.on();
  pins.chain_in = node.before == nullptr || node.before->pins.chain_out;
  const bool steady = node.before == nullptr && node.reset_clocks % kResetClocks == 0;
  pins.still = steady && cable_.is_still();
  // Before the clock, in which a listener on one of its ports may change a signal.
  node.listening = node.recall != nullptr && steady && connected && !pins.still;
  node.chip->clock(pins);
  node.listening = node.listening && pins.listened;
  if (const std::int64_t clocks = pins.still ? node.chip->may_sleep() : 0; clocks > 0) {
    node.due = node.edge(node.edges + clocks);
    node.asleep = any_asleep_ = true;
  }
  cable_.drive(node.tap, edge + node.period, pins.soe && connected, (pins.so & 1U) != 0);
  cable_.drive(node.tap, edge + 1.5 * node.period, pins.soe && connected, (pins.so & 2U) != 0);
  if (monitors == pins.monitors) return;
  for (std::size_t i = 0; i < node.monitors.size(); ++i)
    node.monitors[i]->set(pins.monitors >> i & 1U);
}

void MotionnetBus::clock_nodes(double edge) {
  const bool still = cable_.is_still();
  const bool wake_all = any_asleep_ && (signal_changed_ || !still);
  const bool frame_begins = std::exchange(frames_, cable_.frames()) != cable_.frames();
  signal_changed_ = false;
  if (wake_all) any_asleep_ = false;
  if (wake_all || earliest_due_ <= edge) {
    double earliest = std::numeric_limits<double>::max();
    for (const auto& node : nodes_) {
      if (still) node->listening = false;  // it can do better, and sleep
      if (node->asleep && (wake_all || node->due <= edge)) wake(*node);
      while (node->due <= edge && !node->asleep) clock(*node, frame_begins);
      earliest = std::min(earliest, node->due);
    }
    earliest_due_ = earliest;
  }
  latest_edge_ = edge;
}

void MotionnetBus::before_edge() {
  const auto edge = static_cast<double>(timer_.now().count());
  const bool enabled = fpga_.level(Wires::kSoe);
  // A board top has its own pads, and each edge of its clock counts. Otherwise they are played
  // here.
  const bool has_pads = fpga_.info().uart_baud != 0;
  if (has_pads) {
    cable_.drive(centre_, edge - kClockPs / 2, enabled, fpga_.level(Wires::kSo));
  } else {
    cable_.drive(centre_, edge, enabled, fpga_.level(Wires::kSo));
    cable_.drive(centre_, edge + kClockPs / 2, enabled, fpga_.level(Wires::kSo + 1));
    for (std::size_t i = 0; i < monitors_.size(); ++i) {
      monitors_[i]->set_on(fpga_.level(Wires::kSoe + 1 + static_cast<int>(i)));
    }
  }

  clock_nodes(edge);

  for (const int line : {0, 1}) {
    const int pin = line == 0 ? Wires::kSia : Wires::kSib;
    // The manual has an unused input tied low.
    const double sampled = edge + (has_pads ? kClockPs : 0);
    const unsigned seen =
        line == 1 && !uses_line_b_
            ? 0
            : cable_.levels(centre_, line, sampled - kClockPs, sampled - kClockPs / 2);
    fpga_.drive(pin, (seen & 1U) != 0);
    fpga_.drive(pin + 1, (seen & 2U) != 0);
  }
  cable_.expire(edge);
  timer_.start_at(fpga_.time_of(fpga_.clocks() + 2));
}

}  // namespace fieldloom::sim
