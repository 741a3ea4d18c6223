#include "soak/witness.hpp"

#include <cmath>

#include "fail.hpp"
#include "points.hpp"
#include "world.hpp"

namespace fieldloom::cli {
namespace {

constexpr int kWitnessPin = 20;
constexpr std::array kShafts{"x", "y", "z", "a", "b", "spindle"};
constexpr double kStepsPerVolt = 4095 / 10.0;
constexpr std::chrono::milliseconds kNodeWatchdog{5};
// From the start of an exchange until its values have crossed the cables and fed the watchdogs.
constexpr std::chrono::microseconds kTransit{100};

double in_ms(Nanoseconds time) { return std::chrono::duration<double, std::milli>(time).count(); }

}  // namespace

void Witness::History::add(Nanoseconds time, std::int64_t value) {
  constexpr std::size_t kDepth = 256;
  values_.emplace_front(time, value);
  if (values_.size() > kDepth) values_.pop_back();
}

void Witness::History::change(Nanoseconds time, std::int64_t value) {
  if (!values_.empty()) values_.front().first = time;
  add(time, value);
}

std::optional<Nanoseconds> Witness::History::time_of(std::int64_t value) const {
  for (const auto& entry : values_) {
    if (entry.second == value) return entry.first;
  }
  return std::nullopt;
}

Witness::Witness(sim::Simulation& machine, Board& board, Random& random)
    : machine_(machine), board_(board), random_(random) {
  board.gpio(kWitnessPin).configure(Gpio::Mode::open_drain);
  inputs_.add(machine.now(), 0);
  for (int node = 0; node < 2; ++node) follow_node(node);
}

// A node's outputs are wired to its inputs, and may be off for just a moment between two looks.
void Witness::follow_node(int node) {
  sim::World& world = world_of(machine_);
  sim::Signal& low = world.signals().find(fmt::format("node{}.out2", node));
  sim::Signal& high = world.signals().find(fmt::format("node{}.out3", node));
  const auto note = [&world, &low, &high, node, levels = node_levels_] {
    levels->at(node).change(std::chrono::floor<Nanoseconds>(world.now()),
                            std::lround(low.get() + 256 * high.get()));
  };
  low.listen(note);
  high.listen(note);
}

std::int64_t Witness::node_pins(int node, const char* kind) const {
  return std::lround(machine_.get(fmt::format("node{}.{}2", node, kind)) +
                     256 * machine_.get(fmt::format("node{}.{}3", node, kind)));
}

void Witness::before_exchange() {
  asked_at_ = machine_.now();
  const auto inputs = static_cast<std::uint32_t>(random_());
  for (int i = 0; i < 32; ++i)
    machine_.set(fmt::format("card0.input{}", i), 24 * (inputs >> i & 1));
  inputs_.add(asked_at_, inputs);

  const bool arrives = machine_.get("link.cut") + machine_.get("link.lose_requests") == 0;
  const auto send = [&](History& history, int value) {
    if (arrives && board_.armed()) history.add(asked_at_, value);
    return static_cast<std::uint32_t>(value);
  };
  board_.gpio(kWitnessPin).set(send(sent_pin_, 1) != 0);
  board_.smart_serial().remote(0).output("output").set_raw(
      send(sent_outputs_, between(random_, 1, 0xFFFF)));
  Remote& drives = board_.smart_serial().remote(1);
  drives.output("analogena").set(1);
  for (int axis = 0; axis < 6; ++axis) {
    const int steps = between(random_, -200 - 200 * (axis % 2), 400 - 200 * (axis % 2));
    drives.output(fmt::format("analogout{}", axis)).set_raw(send(sent_volts_.at(axis), steps));
  }
  for (int node = 0; node < 2; ++node) {
    board_.motionnet().node(node).set_ports(send(sent_ports_.at(node), between(random_, 1, 0xFFFF))
                                            << 16);
  }
}

void Witness::check_input(const char* name, const History& history, std::int64_t value) {
  ++checked_;
  const auto time = history.time_of(value);
  if (!time) detail::fail("{} was delivered as {:#x}, which it never was", name, value);
  if (*time < answered_at_.back()) {
    detail::fail("{} was delivered as good, but was {:.2f} ms old", name,
                 in_ms(machine_.now() - *time));
  }
}

void Witness::after_exchange(const Status& status) {
  check_outputs();
  if (!has_fresh_inputs(status)) return;
  answered_at_ = {asked_at_, answered_at_[0], answered_at_[1]};
  if (const Remote& remote = board_.smart_serial().remote(0); remote.status()) {
    check_input("0.input", inputs_, static_cast<std::int64_t>(remote.input("input").raw()));
  }
  for (int address = 0; address < 2; ++address) {
    const MotionnetNode& node = board_.motionnet().node(address);
    if (node.status())
      check_input("a node's input", node_levels_->at(address), node.ports() & 0xFFFF);
  }
  check_encoders();
}

void Witness::check_encoders() {
  // The shaft is read a few microseconds after the counter, both now and for the offset.
  constexpr std::int64_t kLag = 1;
  for (int axis = 0; axis < 6; ++axis) {
    const Encoder& encoder = board_.encoder(axis);
    auto& offset = offsets_.at(axis);
    const std::int64_t difference =
        encoder.raw_position() -
        std::llround(machine_.get(fmt::format("{}.count", kShafts.at(axis))));
    if (!encoder.status()) {
      offset.reset();
    } else if (!offset) {
      offset = difference;
    } else if (++checked_; std::abs(difference - *offset) > 2 * kLag) {
      detail::fail("encoder {} was delivered as good, but is {} counts off", axis,
                   difference - *offset);
    }
  }
}

void Witness::check_output(const char* name, const History& sent, std::int64_t value,
                           Nanoseconds limit, Nanoseconds& longest) {
  ++checked_;
  if (value == 0) return;
  const auto time = sent.time_of(value);
  if (!time) detail::fail("{} is {:#x}, which was never sent", name, value);
  longest = std::max(longest, machine_.now() - *time);
  if (longest > limit + kTransit) {
    detail::fail("{} is still on after {:.2f} ms, where the watchdogs allow {:g}", name,
                 in_ms(longest), in_ms(limit));
  }
}

void Witness::check_outputs() {
  check_output("a pin", sent_pin_,
               machine_.get(fmt::format("gpio{}.out", kWitnessPin)) == 0 ? 1 : 0,
               kSoakBoardWatchdog, holds_.pin);
  std::int64_t outputs = 0;
  for (int i = 0; i < 16; ++i)
    outputs |= machine_.get(fmt::format("card0.output{}", i)) != 0 ? 1 << i : 0;
  check_output("0.output", sent_outputs_, outputs, kSoakRemoteWatchdog, holds_.remote);
  for (int axis = 0; axis < 6; ++axis) {
    const double volts = machine_.get(fmt::format("card0.aout{}", axis));
    check_output("an analog output", sent_volts_.at(axis), std::lround(volts * kStepsPerVolt),
                 kSoakRemoteWatchdog, holds_.remote);
  }
  // The centre feeds the nodes until the board's watchdog bites.
  for (int node = 0; node < 2; ++node) {
    node_levels_->at(node).add(machine_.now(), node_pins(node, "out"));
    check_output("a node's output", sent_ports_.at(node),
                 node_pins(node, "out") & node_pins(node, "driven"),
                 kSoakBoardWatchdog + kNodeWatchdog, holds_.node);
  }
}

}  // namespace fieldloom::cli
