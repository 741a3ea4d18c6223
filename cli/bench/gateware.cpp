// Benchmarks in simulated time: their results are the same on every machine.
#include <fmt/core.h>

#include <algorithm>

#include "bench/benchmarks.hpp"
#include "fieldloom/board.hpp"
#include "world.hpp"

namespace fieldloom::cli {
namespace {

using namespace std::chrono_literals;

/// The longest time from DoIt to command clear, less the time on the wire, in microseconds.
double doit_overhead(int channels) {
  // A request of 1 + 2 + 1 bytes and a reply of 1 + 4 + 1, at 4 us each, with 1 us between.
  constexpr double kWireMicroseconds = 41;
  constexpr int kCycles = 240;
  std::string machine = "version = 1\ngateware = 'eight_channels'\n";
  BoardOptions options;
  for (int channel = 0; channel < 8; ++channel) {
    options.channels[static_cast<std::size_t>(channel)].enabled = channel < channels;
    machine += fmt::format(
        "[[remote]]\nchannel = {}\nfield = [{{name = 'out', bits = 16, direction = 'output'}},"
        "{{name = 'in', bits = 32, direction = 'input'}}]\n",
        channel);
  }
  auto simulation = sim::Simulation::from_text(machine);
  sim::World& world = world_of(simulation);
  sim::Time rose{};
  sim::Time longest{};
  world.fpga().watch(sim::Wires::kCommandProbe, [&] {
    if (world.fpga().level(sim::Wires::kCommandProbe)) {
      rose = world.now();
    } else {
      longest = std::max(longest, world.now() - rose);
    }
  });

  Board board(simulation.link(), options);
  longest = {};
  for (int i = 0; i < kCycles; ++i) {
    if (const Status status = board.exchange(); !status) throw Error(status.message());
    simulation.run_for(60us + i * 7ns);
  }
  return 1e6 * sim::to_seconds(longest) - kWireMicroseconds;
}

bool works_with_clock_error(double percent) {
  sim::Simulation simulation;
  simulation.set("channel0.clock_error_percent", percent);
  simulation.set("channel1.clock_error_percent", percent);
  BoardOptions options;
  options.channels[0].mode = 3;
  options.channels[2].enabled = false;
  try {
    Board board(simulation.link(), options);
    Output outputs = board.smart_serial().remote(0).output("output");
    const Input inputs = board.smart_serial().remote(0).input("input");
    board.arm(5ms);
    for (std::uint64_t i = 0; i < 64; ++i) {
      const std::uint64_t pattern = i * 0x9E37 & 0xFFFF;
      outputs.set_raw(pattern);
      for (int repeat = 0; repeat < 3; ++repeat) {
        if (!board.exchange()) return false;
        simulation.run_for(90us + i * 3ns);
      }
      if (inputs.raw() != pattern) return false;
    }
    return static_cast<bool>(board.smart_serial().remote(1).status());
  } catch (const Error&) {
    return false;
  }
}

bool counts_exactly(const BoardOptions& options, bool long_filter, double counts_per_second) {
  constexpr std::array kMotors{"x", "y", "z", "a", "b", "spindle"};
  sim::Simulation simulation;
  const auto signal = [&](std::size_t axis, const char* what) {
    return fmt::format("{}.{}", kMotors[axis], what);
  };
  Board board(simulation.link(), options);
  std::array<double, 6> start{};
  for (std::size_t axis = 0; axis < kMotors.size(); ++axis) {
    board.encoder(static_cast<int>(axis)).configure({.long_filter = long_filter});
    start[axis] = simulation.get(signal(axis, "count"));
    // Both directions, and rates a little apart, so that the edges meet every sampling phase.
    const double rate = counts_per_second * (1 + 1e-4 * static_cast<double>(axis + 1));
    simulation.set(signal(axis, "held"), 1);
    simulation.set(signal(axis, "held_speed"), (axis % 3 == 0 ? -rate : rate) / 4000);
  }
  for (int cycle = 0; cycle < 22; ++cycle) {
    for (std::size_t axis = 0; cycle == 20 && axis < kMotors.size(); ++axis) {
      simulation.set(signal(axis, "held_speed"), 0);
    }
    board.wait_next(500us);
    if (!board.exchange()) return false;
  }
  for (std::size_t axis = 0; axis < kMotors.size(); ++axis) {
    const auto counted = static_cast<double>(board.encoder(static_cast<int>(axis)).position());
    if (counted != simulation.get(signal(axis, "count")) - start[axis]) return false;
  }
  return true;
}

/// The last of step, 2 step, ... before `works` first fails.
template <typename Test>
double last_working(double step, int max_steps, Test works) {
  int steps = 0;
  while (steps < max_steps && works((steps + 1) * step)) ++steps;
  return steps * step;
}

}  // namespace

Figures measure_doit() {
  return {{"doit_overhead_1_channel", doit_overhead(1), "us", 2},
          {"doit_overhead_8_channels", doit_overhead(8), "us", 2}};
}

Figures measure_clock_tolerance() {
  const auto slow = [](double percent) { return works_with_clock_error(-percent); };
  return {{"remote_clock_fast", last_working(0.5, 20, works_with_clock_error), "%", {}, 2},
          {"remote_clock_slow", last_working(0.5, 20, slow), "%", {}, 2}};
}

Figures measure_encoder_rates() {
  BoardOptions options;
  for (auto& channel : options.channels) channel.enabled = false;
  bool long_filter = false;
  const auto works = [&](double millions) {
    return counts_exactly(options, long_filter, 1e6 * millions);
  };
  const double usual = last_working(0.2, 40, works);
  options.encoder_sample_hz = 10'000'000;
  long_filter = true;
  const double as_in_linuxcnc = last_working(0.1, 40, works);
  long_filter = false;
  options.encoder_sample_hz = 30'000'000;
  return {{"encoder_rate_default", usual, "M counts/s", {}, 2},
          {"encoder_rate_linuxcnc", as_in_linuxcnc, "M counts/s", {}, 1},
          {"encoder_rate_fastest", last_working(0.5, 40, works), "M counts/s", {}, 6}};
}

}  // namespace fieldloom::cli
