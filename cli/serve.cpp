#include <fmt/core.h>
#include <sched.h>

#include <algorithm>

#include "commands.hpp"
#include "link/descriptor.hpp"
#include "sim_fronts.hpp"
#include "text.hpp"
#include "world.hpp"

namespace fieldloom::cli {
namespace {

using namespace std::chrono_literals;
using detail::monotonic_now;
using Seconds = std::chrono::duration<double>;

// The socket is looked at after each slice, so this bounds the delay of a reply.
constexpr auto kSlice = 4us;
// An idle processor may take milliseconds to wake, and stock clients do not wait that long.
constexpr auto kStayAwake = 100ms;
// How much lost wall time is made up for, by running faster than --speed.
constexpr Seconds kLongestCatchUp = 20ms;

std::array<std::uint8_t, 6> parse_mac(std::string_view text) {
  std::array<std::uint8_t, 6> mac{};
  for (std::size_t i = 0; i < mac.size(); ++i) {
    const bool shaped =
        text.size() == 17 && (i == 0 || text[3 * i - 1] == ':' || text[3 * i - 1] == '-');
    const auto byte =
        shaped ? detail::parse_number<std::uint8_t>(text.substr(3 * i, 2), 16) : std::nullopt;
    if (!byte)
      throw UsageError(
          fmt::format("--mac {}: expected six bytes, such as 02:46:4c:00:00:01", text));
    mac[i] = *byte;
  }
  return mac;
}

class SimServer {
 public:
  SimServer(sim::Simulation& simulation, const SimArguments& arguments)
      : simulation_(simulation),
        speed_(arguments.speed),
        front_(open_front(simulation, arguments)) {}

  void run() {
    bool reported = false;
    while (!interrupted()) {
      if (front_->serve()) {
        heard_at_ = monotonic_now();
        continue;
      }
      if (pace()) run_slice();
      if (!reported && monotonic_now() - start_ > 1s) {
        reported = true;
        report_speed();
      }
    }
    report_speed();
  }

 private:
  // With a real-time priority it would starve all else on its processor, so it leaves half the
  // time.
  void run_slice() {
    const auto began = monotonic_now();
    simulation_.run_for(kSlice);
    if (real_time_) front_->wait(monotonic_now() - began);
  }

  /// Whether the next slice is due. If not, it may sleep until then, or until a request comes.
  bool pace() {
    const Seconds due = origin_ + Seconds(simulation_.now()) / speed_;
    const Seconds late = monotonic_now() - due;
    if (late > kLongestCatchUp) origin_ += late - kLongestCatchUp;
    if (late < 0s && (real_time_ || monotonic_now() - heard_at_ > kStayAwake))
      front_->wait(std::chrono::ceil<std::chrono::nanoseconds>(std::min<Seconds>(-late, 100ms)));
    return late >= 0s;
  }

  void report_speed() const {
    const Seconds simulated = simulation_.now();
    fmt::print(stderr, "speed ratio {:.3f}: {:.3f} s simulated\n",
               simulated / (monotonic_now() - start_), simulated.count());
  }

  sim::Simulation& simulation_;

  double speed_;
  bool real_time_ = ::sched_getscheduler(0) == SCHED_FIFO;
  std::unique_ptr<SimFront> front_;
  std::chrono::nanoseconds start_ = monotonic_now();
  Seconds origin_ = start_;  // the wall time at which simulated time would have been 0
  std::chrono::nanoseconds heard_at_{};
};

}  // namespace

int serve_simulation(const SimArguments& arguments) {
  if (!(arguments.speed >= 0.001 && arguments.speed <= 1))
    throw UsageError("--speed takes 0.001 to 1");
  if (!(arguments.gap_us >= 0 && arguments.gap_us <= 100'000))
    throw UsageError("--gap-us takes 0 to 100000");
  sim::SimulationOptions options{arguments.trace};
  if (!arguments.mac.empty()) options.mac = parse_mac(arguments.mac);
  sim::Machine machine = sim::load_machine(arguments.machine);
  if (arguments.tap) machine.gateware.value = with_ethernet(machine.gateware.value);
  sim::Simulation simulation = simulate(machine, options);
  const sim::GatewareInfo& about = world_of(simulation).fpga().info();
  if (!arguments.mac.empty() && (about.uart_baud != 0 || about.phy_width != 0)) {
    throw UsageError("--mac does not apply to this gateware, whose address is fixed");
  }
  const auto report = [&] {
    std::string text;
    for (const std::string& name : arguments.report)
      text += fmt::format("{} = {}\n", name, simulation.get(name));
    return text;
  };
  report();  // a wrong name fails now, not at the end

  SimServer(simulation, arguments).run();
  fmt::print("{}", report());
  return 0;
}

}  // namespace fieldloom::cli
