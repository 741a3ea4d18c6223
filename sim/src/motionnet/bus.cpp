#include "motionnet/bus.hpp"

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
  const Node* before = spec.chained ? &nodes_.back() : nullptr;
  Signal& power = signals_.add_input(prefix + "power", 0, 1, 1);
  nodes_.push_back({std::move(chip),
                    before,
                    cable_.add_tap(spec.line, spec.at_m),
                    spec.line,
                    power,
                    signals_.add_input(prefix + "unplugged"),
                    signals_.add_input(prefix + "brk"),
                    signals_.add_input(prefix + "clock_error_ppm", -1e5, 1e5, spec.clock_error_ppm),
                    {&signals_.add_output(prefix + "msel"), &signals_.add_output(prefix + "mrer"),
                     &signals_.add_output(prefix + "tout")}});
  Node& node = nodes_.back();
  for (Signal* monitor : node.monitors) monitor->set(1);
  uses_line_b_ = uses_line_b_ || spec.line == 1;

  // It has been on for a while, and no two nodes for equally long.
  for (int i = 0; i < 8 + number; ++i) {
    node.pins.reset = i < 4;
    node.chip->clock(node.pins);
  }
  node.next_edge = kClockPs * (number * 7 % 16) / 16;
}

// A pad holds what it sampled on the two edges of the clock before.
unsigned MotionnetBus::samples(std::size_t tap, int line, double edge, double period) {
  const bool first = cable_.level(tap, line, edge - period);
  return (first ? 1U : 0U) | (cable_.level(tap, line, edge - period / 2) ? 2U : 0U);
}

void MotionnetBus::clock(Node& node) {
  constexpr int kResetClocks = 4;
  const double period = kClockPs / (1 + node.clock_error_ppm.get() / 1e6);
  const double edge = node.next_edge;
  const bool connected = !node.unplugged.on();
  NodePins& pins = node.pins;
  node.next_edge += period;
  node.reset_clocks = node.power.on() ? std::max(node.reset_clocks - 1, 0) : kResetClocks;

  const unsigned monitors = pins.monitors;
  pins.reset = node.reset_clocks != 0;
  pins.brk = node.brk.on();
  pins.chain_in = node.before == nullptr || node.before->pins.chain_out;
  pins.si = connected ? samples(node.tap, node.line, edge, period) : 3;
  node.chip->clock(pins);
  cable_.drive(node.tap, edge + period, pins.soe && connected, (pins.so & 1U) != 0);
  cable_.drive(node.tap, edge + 1.5 * period, pins.soe && connected, (pins.so & 2U) != 0);
  if (monitors == pins.monitors) return;
  for (std::size_t i = 0; i < node.monitors.size(); ++i)
    node.monitors[i]->set(pins.monitors >> i & 1U);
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

  for (Node& node : nodes_) {
    while (node.next_edge <= edge) clock(node);
  }

  for (const int line : {0, 1}) {
    const int pin = line == 0 ? Wires::kSia : Wires::kSib;
    // The manual has an unused input tied low.
    const unsigned seen = line == 1 && !uses_line_b_
                              ? 0
                              : samples(centre_, line, edge + (has_pads ? kClockPs : 0), kClockPs);
    fpga_.drive(pin, (seen & 1U) != 0);
    fpga_.drive(pin + 1, (seen & 2U) != 0);
  }
  cable_.expire(edge);
  timer_.start_at(fpga_.time_of(fpga_.clocks() + 2));
}

}  // namespace fieldloom::sim
