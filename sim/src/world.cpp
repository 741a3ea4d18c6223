#include "world.hpp"

#include <cstdlib>

#include "models/serial_channels.hpp"

namespace fieldloom::sim {
namespace {

// A UART has no datagrams to count.
double most_lost(const Fpga& fpga) { return fpga.info().uart_baud == 0 ? 1e9 : 0; }

bool wants_every_clock(const SimulationOptions& options) {
  const char* variable = std::getenv("FIELDLOOM_EVERY_CLOCK");
  return options.every_clock || !options.trace.empty() ||
         (variable != nullptr && variable == std::string_view("1"));
}

std::unique_ptr<Gateware> gateware_for(const Machine& machine, const SimulationOptions& options) {
  GatewareOptions chosen{options.trace, 0, options.register_seed, wants_every_clock(options)};
  for (const std::uint8_t byte : options.mac) chosen.mac = chosen.mac << 8 | byte;
  return at(machine.gateware.place, [&] { return make_gateware(machine.gateware.value, chosen); });
}

}  // namespace

World::World(const Machine& machine, const SimulationOptions& options)
    : fpga_(scheduler_, gateware_for(machine, options)),
      link_cut_(signals_.add_input("link.cut")),
      lost_requests_(signals_.add_input("link.lose_requests", 0, most_lost(fpga_))),
      lost_replies_(signals_.add_input("link.lose_replies", 0, most_lost(fpga_))),
      leds_(signals_.add_output("board.leds")),
      register_seed_(options.register_seed),
      every_clock_(wants_every_clock(options)),
      script_timer_(scheduler_, [this] { run_script(); }) {
  if (const int baud = fpga_.info().uart_baud; baud != 0) {
    host_uart_ = std::make_unique<UartPort>(scheduler_, fpga_, baud, [this](bool level) {
      fpga_.drive(Wires::kUartRx, level || link_cut_.on());
    });
    fpga_.watch(Wires::kUartTx,
                [this] { host_uart_->set_level(fpga_.level(Wires::kUartTx) || link_cut_.on()); });
  }
  for (const auto& part : machine.parts) part->build(*this);
  run_script();
}

World::~World() {
  // A model may refer to those before it.
  while (!models_.empty()) models_.pop_back();
}

EthernetPhy* World::phy() {
  if (!phy_ && fpga_.info().phy_width != 0) phy_ = std::make_unique<EthernetPhy>(fpga_);
  return phy_.get();
}

void World::plan(Time time, std::function<void()> action) {
  script_.emplace(time, std::move(action));
}

void World::run_script() {
  while (!script_.empty() && script_.begin()->first <= now())
    script_.extract(script_.begin()).mapped()();
  script_timer_.start_at(script_.empty() ? kNever : script_.begin()->first);
}

void World::inject(const LineFault& fault) {
  SerialCable::check(fault);
  model<SerialChannels>().cable(fault.channel).inject(fault);
}

double World::get(std::string_view signal) {
  leds_.set(fpga_.leds());
  return signals_.find(signal).get();
}

}  // namespace fieldloom::sim
