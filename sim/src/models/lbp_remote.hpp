#pragma once

#include <string>

#include "core/signals.hpp"
#include "models/lbp_processor.hpp"
#include "models/serial_cable.hpp"

namespace fieldloom::sim {

/// Where a remote is: its cable, and the start of the names of its channel's signals.
struct RemoteSite {
  Scheduler& scheduler;
  Signals& signals;
  SerialCable& cable;
  std::string prefix;
};

/// What all remotes share: power, clock, baud rate, watchdog, faults and the standard parameters.
/// A card adds its terminals.
class LbpRemote : private LbpDevice {
 public:
  enum Fault : std::uint8_t {
    kWatchdog = 0x01,
    kOverTemperature = 0x04,
    kOverCurrent = 0x08,
    kHighVoltage = 0x10,
    kLowVoltage = 0x20,
    kIllegalMode = 0x40,
  };

  /// The parameters that every remote gets besides those of its spec.
  static std::vector<ItemSpec> standard_items(const RemoteSpec& spec);

  LbpRemote(const RemoteSite& site, RemoteSpec spec);
  ~LbpRemote() override = default;

  /// Call once, when the card is complete.
  void switch_on() { power_up(); }
  RemoteMemory& memory() { return memory_; }
  [[nodiscard]] const RemoteFlash& flash() const { return flash_; }

 protected:
  [[nodiscard]] unsigned mode() const override { return mode_; }
  [[nodiscard]] std::uint8_t faults() const override { return faults_; }
  [[nodiscard]] bool clearing_faults() const override { return clear_timer_.running(); }
  void clear_faults() override { clear_timer_.start_in(memory_.spec().settings.clear_delay); }
  /// The value that an output item drives: the last one written with no fault set, or zero.
  [[nodiscard]] std::uint64_t applied(std::size_t item) const { return applied_[item]; }
  void withdraw(std::size_t item, std::uint64_t bits) { applied_[item] &= ~bits; }
  [[nodiscard]] bool outputs_live() const { return live_; }
  /// Looks again at the faults, and drives the outputs.
  void refresh();

  virtual void on_power_up() {}
  virtual void on_mode_change() {}
  /// Memory has been written, and the outputs are about to follow.
  virtual void on_write() {}
  virtual void sample_inputs() = 0;
  virtual void drive_outputs() = 0;
  /// The faults whose cause is there now. It may withdraw() the outputs that they affect.
  virtual std::uint8_t check_hardware() { return 0; }

 private:
  void select_mode(std::uint8_t mode) override;
  void before_read() override;
  void after_write() override;
  void show_leds(std::uint8_t leds) override { leds_.set(leds); }

  void power_up();
  void power_down();
  void update_bit_time();
  void receive(const Character& character);
  [[nodiscard]] Time own_time(Time nominal) const;

  SerialCable& cable_;
  RemoteMemory memory_;
  RemoteFlash flash_;
  LbpProcessor processor_;
  Signal& power_;
  Signal& setup_jumper_;
  Signal& clock_error_;
  Signal& forced_faults_;
  Signal& shown_faults_;
  Signal& leds_;
  Timer watchdog_;
  Timer clear_timer_;
  std::size_t watchdog_item_;
  std::size_t fault_item_;

  std::vector<std::uint64_t> applied_;
  bool live_ = false;
  int baud_ = 0;
  Time bit_time_{};
  Time last_character_{};
  Time deaf_until_{};
  unsigned mode_ = 0;
  bool illegal_mode_ = false;
  std::uint8_t faults_ = 0;
};

}  // namespace fieldloom::sim
