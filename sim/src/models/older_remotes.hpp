// Mesa's two remotes from before discovery. They are modelled from the frames that Mesa's master
// sends them, and not from their manuals: docs/simulator.md lists what is assumed.
#pragma once

#include <array>

#include "models/lbp_remote.hpp"

namespace fieldloom::sim {

/// The 8I20, a three-phase amplifier, with no motor on it.
class AmplifierRemote final : public LbpRemote {
 public:
  AmplifierRemote(const RemoteSite& site, const RemoteSettings& settings, const std::string& name);

 private:
  void on_power_up() override;
  void on_write() override;
  void sample_inputs() override;
  void drive_outputs() override;
  std::uint8_t check_hardware() override;

  unsigned word(std::uint16_t address);
  void set_word(std::uint16_t address, unsigned value, bool eeprom = false);
  bool loop_runs();

  Signal& angle_;
  Signal& current_;
  Signal& running_;
  Signal& bus_voltage_;
  Signal& temperature_;
  Signal& trip_;
  unsigned latched_ = 0;
  bool clearing_ = false;
};

/// The 7I64: 24 inputs, 24 outputs and two analog inputs.
class IsolatedIoRemote final : public LbpRemote {
 public:
  IsolatedIoRemote(const RemoteSite& site, const RemoteSettings& settings, const std::string& name);

 private:
  void on_write() override;
  void sample_inputs() override;
  void drive_outputs() override;

  std::array<Signal*, 24> inputs_{};
  std::array<Signal*, 24> outputs_{};
  std::array<Signal*, 2> analog_{};
};

}  // namespace fieldloom::sim
