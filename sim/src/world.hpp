#pragma once

#include <functional>
#include <map>
#include <memory>
#include <typeindex>

#include "core/signals.hpp"
#include "ethernet/phy.hpp"
#include "fieldloom/sim/simulation.hpp"
#include "gateware/fpga.hpp"
#include "machine/machine.hpp"
#include "models/uart_port.hpp"

namespace fieldloom::sim {

/// A machine, assembled: the FPGA and all the models on its pins.
class World {
 public:
  /// Throws Error, with the place in the file, if the parts do not fit together.
  World(const Machine& machine, const SimulationOptions& options);
  World(const World&) = delete;
  World& operator=(const World&) = delete;
  ~World();

  [[nodiscard]] Time now() const { return scheduler_.now(); }
  Scheduler& scheduler() { return scheduler_; }
  Signals& signals() { return signals_; }
  Fpga& fpga() { return fpga_; }
  /// The host's end of the UART link, or null if the gateware has a datagram port instead.
  UartPort* host_uart() { return host_uart_.get(); }

  /// Null if the gateware has no Ethernet. Its clock runs from the first call on.
  EthernetPhy* phy();

  /// Makes a model, and keeps it as long as the world lasts.
  template <typename Model, typename... Args>
  Model& add(Args&&... args) {
    auto made = std::make_shared<Model>(std::forward<Args>(args)...);
    models_.emplace_back(typeid(Model), made);
    return *made;
  }
  /// The first of this type. Throws Error if there is none.
  template <typename Model>
  Model& model() {
    for (const auto& [type, each] : models_) {
      if (type == typeid(Model)) return *static_cast<Model*>(each.get());
    }
    detail::fail("the machine has no such model");
  }

  /// A pin that a model has taken gets no gpio signals.
  void take(int pin) { taken_pins_.put(pin, true); }
  [[nodiscard]] bool is_taken(int pin) const { return taken_pins_.has(pin); }
  [[nodiscard]] std::uint32_t register_seed() const { return register_seed_; }
  [[nodiscard]] bool every_clock() const { return every_clock_; }
  /// Has `action` run at `time`. Only a part that is being built may call it, or such an action.
  void plan(Time time, std::function<void()> action);

  /// Throws Error for a channel with no remote.
  void inject(const LineFault& fault);

  /// Signals::find(), with the signals that are only looked at on demand brought up to date.
  double get(std::string_view signal);

  /// Whether the link loses the next request, or the next reply. Asking uses up a counted loss.
  bool loses_request() { return link_cut_.on() || lost_requests_.use_up(); }
  bool loses_reply() { return link_cut_.on() || lost_replies_.use_up(); }

 private:
  void run_script();

  Scheduler scheduler_;
  Signals signals_;
  Fpga fpga_;
  Signal& link_cut_;
  Signal& lost_requests_;
  Signal& lost_replies_;
  Signal& leds_;
  std::uint32_t register_seed_;
  bool every_clock_;
  std::unique_ptr<UartPort> host_uart_;
  std::unique_ptr<EthernetPhy> phy_;
  PinSet taken_pins_;
  std::vector<std::pair<std::type_index, std::shared_ptr<void>>> models_;
  std::multimap<Time, std::function<void()>> script_;
  Timer script_timer_;
};

/// For Fieldloom's own tests and tools.
World& world_of(Simulation& simulation);
Simulation simulate(const Machine& machine, const SimulationOptions& options);

}  // namespace fieldloom::sim
