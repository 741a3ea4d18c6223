#pragma once

#include <array>
#include <deque>
#include <functional>
#include <map>
#include <memory>

#include "core/signals.hpp"
#include "devices/device_line.hpp"
#include "ethernet/phy.hpp"
#include "fieldloom/sim/simulation.hpp"
#include "gateware/fpga.hpp"
#include "machine/machine.hpp"
#include "mechanics/mechanics.hpp"
#include "models/encoder_mux.hpp"
#include "models/external_remote.hpp"
#include "models/lbp_remote.hpp"
#include "models/uart_port.hpp"
#include "motionnet/bus.hpp"

namespace fieldloom::sim {

/// A machine, assembled: the FPGA and all the models on its pins.
class World {
 public:
  /// Throws Error, with the place in the file, if the parts do not fit together.
  World(const Machine& machine, const SimulationOptions& options);

  [[nodiscard]] Time now() const { return scheduler_.now(); }
  Scheduler& scheduler() { return scheduler_; }
  Signals& signals() { return signals_; }
  Fpga& fpga() { return fpga_; }
  /// The host's end of the UART link, or null if the gateware has a datagram port instead.
  UartPort* host_uart() { return host_uart_.get(); }

  /// Null if the gateware has no Ethernet. Its clock runs from the first call on.
  EthernetPhy* phy();

  /// Null if the machine has no nodes.
  MotionnetBus* motionnet() { return motionnet_.get(); }

  /// These throw Error for a channel with no remote.
  LbpRemote& remote(int channel);
  void inject(const LineFault& fault);

  /// Signals::find(), with the signals that are only looked at on demand brought up to date.
  double get(std::string_view signal);

  /// Whether the link loses the next request, or the next reply. Asking uses up a counted loss.
  bool loses_request() { return link_cut_.on() || lost_requests_.use_up(); }
  bool loses_reply() { return link_cut_.on() || lost_replies_.use_up(); }

 private:
  struct Channel {
    std::unique_ptr<SerialCable> cable;
    std::unique_ptr<LbpRemote> remote;
    std::unique_ptr<ExternalRemote> external;
  };

  Channel& channel_at(int channel);
  void connect(int channel);
  template <typename Remote, typename... Args>
  void add_remote(int channel, const Args&... args);
  void add_described_remote(const Machine::Remote& remote);
  void add_card(const Machine::Card& card);
  void add_motionnet(const Machine& machine, std::uint32_t seed);
  void add_uart(const Machine::Uart& uart);
  void add_gpio();
  void add_motor(const Machine::Axis& motor);
  void add_wire(const Machine::Wire& wire);
  void add_change(const Machine::Change& change);
  void run_script();

  Scheduler scheduler_;
  Signals signals_;
  Fpga fpga_;
  Signal& link_cut_;
  Signal& lost_requests_;
  Signal& lost_replies_;
  Signal& leds_;
  std::unique_ptr<UartPort> host_uart_;
  std::unique_ptr<EthernetPhy> phy_;
  std::uint64_t used_pins_ = 0;
  std::array<Channel, 8> channels_;
  std::deque<EncoderMux> muxes_;
  std::unique_ptr<MotionnetBus> motionnet_;
  std::deque<DeviceLine> device_lines_;
  std::deque<Motor> motors_;
  Mechanics mechanics_;
  std::deque<Timer> wire_timers_;
  std::multimap<Time, std::function<void()>> script_;
  Timer script_timer_;
};

/// For Fieldloom's own tests and tools.
World& world_of(Simulation& simulation);
Simulation simulate(const Machine& machine, const SimulationOptions& options);

}  // namespace fieldloom::sim
