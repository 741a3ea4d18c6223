#include "world.hpp"

#include "fail.hpp"
#include "mechanics/terminals.hpp"
#include "models/analog_remote.hpp"
#include "models/field_io_remote.hpp"
#include "models/generic_remote.hpp"
#include "models/older_remotes.hpp"

namespace fieldloom::sim {
namespace {

using detail::fail;

// A 7I77's DB25, counted from the port's first pin.
constexpr int kPortPins = 17;
constexpr int kAnalogRxPin = 4;
constexpr int kFieldIoRxPin = 6;
constexpr int kSelectPin = 7;
constexpr std::uint64_t kCardPins = 0x1'FFFF;

// With this delay, no loop of wires can keep time from advancing.
constexpr Time kWireDelay = std::chrono::microseconds(1);

// A UART has no datagrams to count.
double most_lost(const Fpga& fpga) { return fpga.info().uart_baud == 0 ? 1e9 : 0; }

std::unique_ptr<Gateware> gateware_for(const Machine& machine, const SimulationOptions& options) {
  GatewareOptions chosen{options.trace, 0, options.register_seed};
  for (const std::uint8_t byte : options.mac) chosen.mac = chosen.mac << 8 | byte;
  return at(machine.gateware.place, [&] { return find_gateware(machine.gateware.value); })(chosen);
}

}  // namespace

World::World(const Machine& machine, const SimulationOptions& options)
    : fpga_(scheduler_, gateware_for(machine, options)),
      link_cut_(signals_.add_input("link.cut")),
      lost_requests_(signals_.add_input("link.lose_requests", 0, most_lost(fpga_))),
      lost_replies_(signals_.add_input("link.lose_replies", 0, most_lost(fpga_))),
      leds_(signals_.add_output("board.leds")),
      mechanics_(scheduler_, signals_),
      script_timer_(scheduler_, [this] { run_script(); }) {
  if (const int baud = fpga_.info().uart_baud; baud != 0) {
    host_uart_ = std::make_unique<UartPort>(scheduler_, fpga_, baud, [this](bool level) {
      fpga_.drive(Wires::kUartRx, level || link_cut_.on());
    });
    fpga_.watch(Wires::kUartTx,
                [this] { host_uart_->set_level(fpga_.level(Wires::kUartTx) || link_cut_.on()); });
  }
  for (const auto& card : machine.cards) add_card(card);
  for (const auto& remote : machine.remotes) {
    at(remote.channel.place, [&] { connect(remote.channel.value); });
    at(remote.name.place, [&] { add_described_remote(remote); });
  }
  for (const auto& external : machine.externals) {
    at(external.channel.place, [&] { connect(external.channel.value); });
    Channel& slot = channel_at(external.channel.value);
    slot.external = at(external.spec.place, [&] {
      return std::make_unique<ExternalRemote>(scheduler_, *slot.cable, external.spec.value);
    });
  }
  if (!machine.nodes.empty()) add_motionnet(machine, options.register_seed);
  for (const auto& uart : machine.uarts) add_uart(uart);
  at(machine.gateware.place, [&] { add_gpio(); });
  mechanics_.add_sources(machine.mechanics);
  for (const auto& motor : machine.motors) add_motor(motor);
  mechanics_.assemble(machine.mechanics, motors_);
  for (const auto& wire : machine.wires) add_wire(wire);
  for (const auto& change : machine.changes) add_change(change);
  for (const auto& [time, fault] : machine.faults) {
    at(fault.place, [&, channel = fault.value.channel] { channel_at(channel); });
    script_.emplace(time, [this, line_fault = fault.value] { inject(line_fault); });
  }
  run_script();
}

EthernetPhy* World::phy() {
  if (!phy_ && fpga_.info().phy_width != 0) phy_ = std::make_unique<EthernetPhy>(fpga_);
  return phy_.get();
}

World::Channel& World::channel_at(int channel) {
  const auto index = static_cast<std::size_t>(channel);
  if (index >= channels_.size() || !channels_[index].cable) {
    fail("the machine has no remote on channel {}", channel);
  }
  return channels_[index];
}

void World::connect(int channel) {
  const auto pins = fpga_.channel_pins(channel);
  if (!pins) fail("this gateware has no channel {}", channel);
  auto& cable = channels_[static_cast<std::size_t>(channel)].cable;
  if (cable) fail("channel {} already has a remote", channel);
  cable = std::make_unique<SerialCable>(scheduler_, signals_, fpga_, *pins,
                                        fmt::format("channel{}.", channel));
  for (const int pin : {pins->rx, pins->tx, pins->tx_enable.value_or(pins->tx)}) {
    used_pins_ |= std::uint64_t{1} << pin;
  }
}

template <typename Remote, typename... Args>
void World::add_remote(int channel, const Args&... args) {
  Channel& slot = channels_[static_cast<std::size_t>(channel)];
  slot.remote = std::make_unique<Remote>(
      RemoteSite{scheduler_, signals_, *slot.cable, fmt::format("channel{}.", channel)}, args...);
  slot.remote->switch_on();
}

void World::add_described_remote(const Machine::Remote& remote) {
  const int channel = remote.channel.value;
  const std::string& name = remote.name.value;
  switch (remote.type) {
    case Machine::Remote::Type::generic:
      return add_remote<GenericRemote>(channel, remote.spec, name);
    case Machine::Remote::Type::amplifier:
      return add_remote<AmplifierRemote>(channel, remote.spec.settings, name);
    case Machine::Remote::Type::isolated_io:
      return add_remote<IsolatedIoRemote>(channel, remote.spec.settings, name);
  }
}

void World::add_card(const Machine::Card& card) {
  const int first = kPortPins * card.port.value;
  const auto field_io = fpga_.channel_received_on(first + kFieldIoRxPin);
  const auto analog = fpga_.channel_received_on(first + kAnalogRxPin);
  if (!field_io || !analog || !fpga_.is_mux_select(first + kSelectPin)) {
    fail("{}: port {} of this gateware does not have the 7I77's pinout", card.port.place,
         card.port.value);
  }
  at(card.port.place, [&] {
    connect(*field_io);
    connect(*analog);
  });
  at(card.name.place, [&] {
    add_remote<FieldIoRemote>(*field_io, card.field_io, card.name.value, card.field_volts);
    add_remote<AnalogRemote>(*analog, card.analog, card.name.value);
    muxes_.emplace_back(signals_, fpga_, first + kSelectPin, card.encoder_delay, card.name.value);
  });
  used_pins_ |= kCardPins << first;
}

void World::add_motionnet(const Machine& machine, std::uint32_t seed) {
  if (!fpga_.info().has_motionnet) {
    fail("{}: this gateware has no Motionnet centre for the nodes", machine.gateware.place);
  }
  motionnet_ = std::make_unique<MotionnetBus>(scheduler_, signals_, fpga_);
  for (const auto& node : machine.nodes) {
    if (seed != 0) ++seed;
    at(node.place,
       [&] { motionnet_->add(node.value, make_node_chip(node.value, signals_, seed)); });
  }
}

void World::add_uart(const Machine::Uart& uart) {
  const auto pins = fpga_.uart_pins(uart.number.value);
  if (!pins) fail("{}: this gateware has no UART {}", uart.number.place, uart.number.value);
  if ((used_pins_ >> pins->tx & 1U) != 0) {
    fail("{}: UART {} already has a cable", uart.number.place, uart.number.value);
  }
  DeviceCable& cable = device_lines_.emplace_back(scheduler_, signals_, uart).cable;
  cable.listen_as_host([this, rx = pins->rx](bool level) { fpga_.drive(rx, level); });
  for (const int pin : {pins->tx, pins->tx_enable.value_or(pins->tx)}) {
    fpga_.watch(pin, [this, &cable, own = *pins] {
      cable.drive_from_host(fpga_.level(own.tx), !own.tx_enable || !fpga_.level(*own.tx_enable));
    });
    used_pins_ |= std::uint64_t{1} << pin | std::uint64_t{1} << pins->rx;
  }
}

void World::add_gpio() {
  for (int pin = 0; pin < std::ssize(fpga_.info().pins); ++pin) {
    if ((used_pins_ >> pin & 1U) != 0 || fpga_.is_mux_select(pin)) continue;
    Signal& outside = signals_.add_input(fmt::format("gpio{}.in", pin), 0, 1, 1);
    outside.listen([this, pin, &outside] { fpga_.drive(pin, outside.on()); });
    Signal& level = signals_.add_output(fmt::format("gpio{}.out", pin));
    level.set_on(true);
    fpga_.watch(pin, [this, pin, &level] { level.set_on(fpga_.level(pin)); });
  }
}

void World::add_motor(const Machine::Axis& motor) {
  const MotorTerminals terminals{
      find_signal(signals_, motor.command), find_signal(signals_, motor.enable),
      claim_encoder(signals_, motor.encoder, fmt::format("the motor '{}'", motor.spec.name))};
  at(motor.place, [&] { motors_.emplace_back(scheduler_, signals_, motor.spec, terminals); });
}

void World::add_wire(const Machine::Wire& wire) {
  Signal* from = at(wire.from.place, [&] { return &signals_.find(wire.from.value); });
  Signal* to = at(wire.to.place, [&] {
    return &signals_.claim(wire.to.value, fmt::format("the wire from '{}'", wire.from.value));
  });
  const auto carry = [from, to, gain = wire.gain] { to->set(gain * from->get()); };
  Timer& timer = wire_timers_.emplace_back(scheduler_, carry);
  from->listen([&timer] {
    if (!timer.running()) timer.start_in(kWireDelay);
  });
  carry();
}

void World::add_change(const Machine::Change& change) {
  const std::string& name = change.signal.value;
  at(change.signal.place, [&] { signals_.find_settable(name, signals_.find(name).get()); });
  Signal* signal =
      at(change.value.place, [&] { return &signals_.find_settable(name, change.value.value); });
  script_.emplace(change.at, [this, signal, value = change.value.value,
                              duration = change.duration] {
    if (duration)
      script_.emplace(now() + *duration, [signal, before = signal->get()] { signal->set(before); });
    signal->set(value);
  });
}

void World::run_script() {
  while (!script_.empty() && script_.begin()->first <= now())
    script_.extract(script_.begin()).mapped()();
  script_timer_.start_at(script_.empty() ? kNever : script_.begin()->first);
}

void World::inject(const LineFault& fault) {
  SerialCable::check(fault);
  channel_at(fault.channel).cable->inject(fault);
}

double World::get(std::string_view signal) {
  leds_.set(fpga_.leds());
  return signals_.find(signal).get();
}

LbpRemote& World::remote(int channel) {
  if (!channel_at(channel).remote) fail("the remote on channel {} is an outside program", channel);
  return *channel_at(channel).remote;
}

}  // namespace fieldloom::sim
