// Motionnet at its registers, in simulated time.
#include <fmt/core.h>

#include <random>

#include "bench/benchmarks.hpp"
#include "hostmot2/registers.hpp"
#include "motionnet/centre_map.hpp"
#include "motionnet/node_spec.hpp"
#include "world.hpp"

namespace fieldloom::cli {
namespace {

using namespace std::chrono_literals;
namespace centre = detail::centre;

constexpr const char* kDataNodes =
    "[[motionnet.node]]\naddress = 40\ntype = 'axis'\nat_m = 50\n[[motionnet.node]]\naddress = "
    "41\ntype = 'cpu'\n";

/// A bus that has been scanned and whose cycle runs.
class RunningBus {
 public:
  RunningBus(const std::string& nodes, double cable_m, std::uint32_t speed = 3)
      : machine(sim::Simulation::from_text(
            fmt::format("version = 1\n[motionnet]\ncable_m = {}\nspeed_mbps = {}\n{}", cable_m,
                        sim::kNodeSpeedsMbps.at(speed), nodes))),
        link_(machine.link()),
        registers_(*link_) {
    write(centre::kControl, speed);
    write(centre::kBuffer, 0x7E);  // only CEND interrupts
    write(centre::kCommand, centre::kWriteEnvironment);
    run_job(centre::kScanAll);
    write(centre::kCommand, centre::kClearErrorCount);
    write(centre::kCommand, centre::kStart);
  }

  std::uint32_t read(std::uint32_t offset) { return registers_.read(kBase + offset); }
  void write(std::uint32_t offset, std::uint32_t value) { registers_.write(kBase + offset, value); }
  sim::Signal& signal(const std::string& name) { return world_of(machine).signals().find(name); }

  double errors() {
    write(centre::kCommand, centre::kReadErrorCount);
    return read(centre::kBuffer);
  }

  /// From the start of the command's datagram to the interrupt, in microseconds.
  double run_job(std::uint32_t command) {
    const auto start = machine.now();
    write(centre::kCommand, command);
    while (signal("motionnet.int").on()) {
      machine.run_for(50ns);
      if (machine.now() > start + 100ms) throw Error("a Motionnet job did not end");
    }
    const std::chrono::duration<double, std::micro> time = machine.now() - start;
    read(centre::kCommand);
    return time.count();
  }

  /// The longest of a few, in microseconds.
  double cycle() {
    std::chrono::duration<double, std::micro> longest{};
    for (int i = 0; i < 4; ++i) {
      const auto start = machine.now();
      for (const bool level = signal("motionnet.msyn").on();
           signal("motionnet.msyn").on() == level;) {
        machine.run_for(50ns);
        if (machine.now() > start + 100ms) throw Error("the Motionnet cycle does not run");
      }
      longest = std::max<decltype(longest)>(longest, machine.now() - start);
    }
    if (errors() != 0) throw Error("the Motionnet cycle had errors");
    return longest.count();
  }

  sim::Simulation machine;

 private:
  static constexpr std::uint32_t kBase = 0x6000;

  std::unique_ptr<Link> link_;
  detail::Registers registers_;
};

/// All at the far end.
std::string io_nodes(int count, double at_m) {
  return fmt::format("[[motionnet.node]]\naddress = 0\ncount = {}\nat_m = {}\nloopback = true\n",
                     count, at_m);
}

double longest_message(RunningBus& bus, std::uint32_t address,
                       const std::vector<std::uint32_t>& words) {
  double longest = 0;
  for (int phase = 0; phase < 40; ++phase) {
    bus.machine.run_for(100us + phase * 1731ns);
    for (const std::uint32_t word : words) bus.write(centre::kFifo, word);
    longest = std::max(longest, bus.run_job(centre::kSend + address));
    if (static_cast<centre::Outcome>(bus.read(centre::kControl) >> 4 & 7) !=
        centre::Outcome::answered) {
      throw Error("a Motionnet message failed");
    }
  }
  return longest;
}

/// The errors in 2,000 exchanges or more, with data that change.
double errors_with(double jitter_percent, double ppm, double cable_m) {
  RunningBus bus(io_nodes(2, cable_m), cable_m);
  bus.machine.set("motionnet.jitter_percent", jitter_percent);
  bus.machine.set("node0.clock_error_ppm", ppm);
  bus.machine.set("node1.clock_error_ppm", -ppm);
  std::mt19937 random(5);
  for (int i = 0; i < 1000 && bus.errors() == 0; ++i) {
    for (const std::uint32_t offset : {4U, 12U})
      bus.write(centre::kPorts + offset, random() & 0xFFFF);
    bus.machine.run_for(22us);
  }
  return bus.errors();
}

}  // namespace

Figures measure_motionnet_times() {
  Figures figures;
  for (const auto& [nodes, target] : {std::pair{8, 120}, {16, 240}, {32, 490}, {64, 480}}) {
    figures.push_back({fmt::format("motionnet_cycle_{}", nodes),
                       RunningBus(io_nodes(nodes, 50), 50).cycle(), "us", target});
  }
  for (std::uint32_t speed = 0; speed < 3; ++speed) {
    const double formula = (7.7 * (8 >> speed) + 7.4) * 8;
    figures.push_back({fmt::format("motionnet_cycle_8_at_{}", sim::kNodeSpeedsMbps.at(speed)),
                       RunningBus(io_nodes(8, 50), 50, speed).cycle(), "us", formula});
  }
  RunningBus bus(io_nodes(4, 50) + kDataNodes, 50);
  figures.push_back(
      {"motionnet_message_3", longest_message(bus, 40, {0x90, 0x4567, 0x0123}), "us", 19.3});
  figures.push_back({"motionnet_message_128",
                     longest_message(bus, 41, std::vector<std::uint32_t>(128)), "us", 168.1});
  return figures;
}

Figures measure_motionnet_margin() {
  double jitter = 0;
  for (int percent = 10; percent <= 40 && errors_with(percent, 200, 50) == 0; percent += 2)
    jitter = percent;
  double ppm = 0;
  for (const int tried : {200, 5'000, 10'000, 20'000, 30'000, 40'000}) {
    if (errors_with(10, tried, 50) != 0) break;
    ppm = tried;
  }
  return {{"motionnet_jitter", jitter, "% of a bit", {}, 10},
          {"motionnet_clock_error", ppm, "ppm", {}, 200},
          {"motionnet_errors_at_100m", errors_with(10, 200, 100), "", 0}};
}

Figures count_wrong_values(double damaged_frames) {
  constexpr std::uint32_t kReadBack = 0xD0;
  RunningBus bus(io_nodes(2, 50) + kDataNodes, 50);
  bus.write(centre::kPorts + 4, 0x5AC3);
  bus.write(centre::kPorts + 12, 0x0FE1);
  bus.machine.run_for(200us);

  // The ports now hold still, so any change is a wrong value.
  double wrong = 0;
  for (const char* port : {"node0.out2", "node0.out3", "node1.out2", "node1.out3"})
    bus.signal(port).listen([&] { ++wrong; });
  bus.write(centre::kWatched, 0x33);
  bus.machine.set("motionnet.bit_error_rate", 0.01);

  std::mt19937 random(9);
  double answered = 0;
  while (bus.machine.get("motionnet.damaged_frames") < damaged_frames) {
    const double delivered = bus.machine.get("node40.messages");
    const std::uint32_t low = random() & 0xFFFF;
    const std::uint32_t high = random() & 0xFFFF;
    for (const std::uint32_t word : {0x90U, low, high, kReadBack}) bus.write(centre::kFifo, word);
    bus.run_job(centre::kSend + 40);
    const double deliveries = bus.machine.get("node40.messages") - delivered;
    std::vector<std::uint32_t> reply(bus.read(centre::kControl) >> 8 & 0xFF);
    for (std::uint32_t& word : reply) word = bus.read(centre::kFifo);
    if (!reply.empty()) ++answered;
    if (deliveries > 1 ||
        (!reply.empty() && (deliveries != 1 || reply != std::vector{kReadBack, low, high})))
      ++wrong;
    if (bus.read(centre::kChanges) != 0) ++wrong;
  }
  return {{"motionnet_damaged_frames",
           bus.machine.get("motionnet.damaged_frames"),
           "",
           {},
           damaged_frames},
          {"motionnet_messages_through", answered, ""},
          {"motionnet_wrong_values", wrong, "", 0}};
}

Figures measure_motionnet_errors() { return count_wrong_values(100'000); }

}  // namespace fieldloom::cli
