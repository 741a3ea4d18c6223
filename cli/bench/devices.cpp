// Benchmarks of the UART devices.
#include <fmt/core.h>

#include "bench/benchmarks.hpp"
#include "devices/cable_adapter.hpp"
#include "devices/uart_sections.hpp"
#include "fieldloom/232m300.hpp"
#include "fieldloom/board.hpp"
#include "fieldloom/pioc101.hpp"
#include "fieldloom/scu20.hpp"
#include "serial/stream_port.hpp"
#include "world.hpp"

namespace fieldloom::cli {
namespace {

using namespace std::chrono_literals;

std::string device_machine(std::string_view gateware, std::string_view device) {
  return fmt::format("version = 1\ngateware = '{}'\n[[uart]]\n[[uart.device]]\n{}", gateware,
                     device);
}

std::unique_ptr<SerialPort> uart_with(std::string_view device) {
  BoardOptions options;
  for (auto& channel : options.channels) channel.enabled = false;
  return Board(sim::Simulation::from_text(device_machine("all", device)).link(), options).uart(0);
}

double polls_a_second(SerialPort& port, const std::function<void()>& poll) {
  poll();
  const auto start = port.now();
  int polls = 0;
  for (; port.now() - start < 20ms; ++polls) poll();
  return polls / std::chrono::duration<double>(port.now() - start).count();
}

Figure share_of_wire(std::string name, double polls, int bits_a_poll, int baud) {
  return {std::move(name), 100 * polls * bits_a_poll / baud, "% of wire", {}, 90};
}

Figure measure_pioc(const char* name, int baud, bool high_speed, int bits_a_poll) {
  const auto port =
      uart_with(fmt::format("type = 'pioc101'\nbaud = {}\nhigh_speed_poll = {}", baud, high_speed));
  Pioc101 device(*port, 0, {baud, high_speed});
  return share_of_wire(name, polls_a_second(*port, [&] { device.poll(); }), bits_a_poll, baud);
}

struct LinkTally {
  std::uint64_t allocations = 0;  // the simulator's own
  std::size_t longest_request = 0;
  std::size_t longest_reply = 0;
};

class TallyingLink final : public Link {
 public:
  TallyingLink(std::unique_ptr<Link> link, LinkTally& tally)
      : link_(std::move(link)), tally_(tally) {}

  LinkResult transact(detail::Bytes request, std::span<std::uint8_t> reply,
                      std::chrono::nanoseconds timeout) noexcept override {
    const std::uint64_t before = allocation_count();
    const LinkResult result = link_->transact(request, reply, timeout);
    tally_.allocations += allocation_count() - before;
    tally_.longest_request = std::max(tally_.longest_request, request.size());
    tally_.longest_reply = std::max(tally_.longest_reply, reply.size());
    return result;
  }
  [[nodiscard]] std::chrono::nanoseconds now() const noexcept override { return link_->now(); }
  void sleep_until(std::chrono::nanoseconds time) noexcept override { link_->sleep_until(time); }

 private:
  std::unique_ptr<Link> link_;
  LinkTally& tally_;
};

/// The servo cycles of the machine `all`, each measured at the pins.
class TimedCycles {
 public:
  TimedCycles() {
    sim::Fpga& fpga = world_of(machine_).fpga();
    fpga.watch(sim::Wires::kCommandProbe, [this, &fpga] {
      if (fpga.level(sim::Wires::kCommandProbe)) doit_at_ = machine_.now();
    });
    board.arm(5ms);
    due_ = board.now();
    tally = {};
  }

  void run() {
    const std::uint64_t allocations_before = allocation_count() - tally.allocations;
    if (const Status status = board.exchange(); !status) throw Error(status.message());
    allocations += allocation_count() - tally.allocations - allocations_before;
    latest_doit = std::max(latest_doit, doit_at_ - due_);

    due_ += 1ms;
    machine_.run_for(due_ - board.now());
  }

  std::chrono::nanoseconds latest_doit{};
  LinkTally tally;
  std::uint64_t allocations = 0;

 private:
  sim::Simulation machine_{"all"};
  std::chrono::nanoseconds due_{};
  std::chrono::nanoseconds doit_at_{};

 public:
  Board board{std::make_unique<TallyingLink>(machine_.link(), tally)};
};

}  // namespace

Figures measure_device_polling() {
  // Two characters each way, or one; each has a start and a stop bit.
  Figures figures{measure_pioc("pioc101_binary_poll", 125000, false, 4 * 11),
                  measure_pioc("pioc101_high_speed_poll", 125000, true, 2 * 11),
                  measure_pioc("pioc101_ascii_poll", 83333, false, 4 * 10)};

  // Four characters and five, with parity, and the gap of 14 bits after each message.
  const auto scu_port = uart_with("type = 'scu20'");
  Scu20 scu(*scu_port, 1);
  figures.push_back(share_of_wire("scu20_poll",
                                  polls_a_second(*scu_port, [&] { scu.read(Scu20::Port::p4); }),
                                  9 * 11 + 2 * 14, 9600));

  const auto port = uart_with("type = '232m300'");
  M300 module(*port);
  const double analog = polls_a_second(*port, [&] { module.analog({}); });
  const double digital = polls_a_second(*port, [&] { module.digital(); });
  figures.insert(figures.end(), {share_of_wire("232m300_analog_poll", analog, 9 * 10, 115200),
                                 share_of_wire("232m300_digital_poll", digital, 8 * 10, 115200),
                                 {"232m300_analog_rate", analog, "samples/s", {}, 777},
                                 {"232m300_digital_rate", digital, "samples/s", {}, 878}});
  return figures;
}

Figures measure_stream(std::int64_t lines, bool through_gateware) {
  const std::string text = device_machine("uarts_only", "type = '232m300'");
  auto machine = sim::Simulation::from_text(text);
  sim::Scheduler scheduler;
  sim::Signals signals;
  const sim::Machine wiring = sim::parse_machine(text, "bench");
  sim::DeviceLine line(scheduler, signals, wiring.part<sim::UartPart>().lines[0]);
  auto adapter = std::make_shared<sim::CableAdapter>(scheduler, line.cable, true);
  const std::unique_ptr<SerialPort> port =
      through_gateware ? Board(machine.link()).uart(0)
                       : std::make_unique<detail::StreamPort>(
                             "adapter", [&] { return adapter; }, PortOptions{});

  M300 module(*port);
  M300::Round round;
  for (int channel = 0; channel < 7; ++channel) round.analog.push_back({channel});
  module.start_stream(round);
  std::int64_t in_order = 0;
  double early_kib = 0;
  for (std::int64_t taken = 0; const auto sample = module.next_sample(10ms); ++taken) {
    in_order +=
        sample->kind == M300::Sample::Kind::analog && sample->input.plus == taken % 7 ? 1 : 0;
    if (taken % (lines / 100) == 0 && taken <= lines / 10) early_kib = resident_kib();
    if (taken == lines) module.stop_stream();
  }
  const double sent =
      (through_gateware ? world_of(machine).signals() : signals).find("m300.samples_sent").get();
  const std::string name = through_gateware ? "stream_gateware" : "stream";
  return {{name + "_lines", sent / 1000, "thousand", {}, static_cast<double>(lines) / 1000},
          {name + "_lost", std::abs(sent - static_cast<double>(in_order)), "lines", 0},
          {name + "_growth", resident_kib() - early_kib, "KiB", 64}};
}

Figures measure_devices_in_cycle() {
  TimedCycles alone;
  for (int i = 0; i < 20; ++i) alone.run();

  TimedCycles shared;
  const auto open = [&](int index) { return shared.board.uart(index, {}, [&] { shared.run(); }); };
  const std::array ports{open(0), open(1), open(2)};
  Pioc101 pioc(*ports[0], 0);
  Scu20 scu(*ports[1], 1);
  M300 module(*ports[2]);
  module.start_stream({.digital = true});
  pioc.initialise(0x0F, Pioc101::ModeA::encoder);
  pioc.output({{1, 2, 3, 4}, 1000, 0});
  scu.read();

  const auto microseconds = [](std::chrono::duration<double, std::micro> time) {
    return time.count();
  };
  return {
      {"devices_doit_delay", microseconds(shared.latest_doit - alone.latest_doit), "us", 0},
      {"devices_cycle_allocations", static_cast<double>(shared.allocations), "", 0},
      {"devices_request_growth",
       static_cast<double>(shared.tally.longest_request - alone.tally.longest_request), "bytes"},
      {"devices_reply_growth",
       static_cast<double>(shared.tally.longest_reply - alone.tally.longest_reply), "bytes"}};
}

}  // namespace fieldloom::cli
