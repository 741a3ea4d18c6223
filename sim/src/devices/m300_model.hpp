// Integrity Instruments' 232M300, after its manual. docs/232m300.md lists the assumptions.
#pragma once

#include <array>
#include <deque>

#include "devices/serial_device.hpp"

namespace fieldloom::sim {

class M300Model final : public SerialDevice {
 public:
  M300Model(const DeviceSite& site, const DeviceSpec& spec);

 private:
  void receive(unsigned value, bool whole) override;
  void restart() override;
  void finished_sending() override { send_next({}); }

  void boot();
  [[nodiscard]] Time update_period() const;
  [[nodiscard]] unsigned watched_lines() const;
  void take_expansion_setting();
  void read_round();
  /// The reply, or nothing for a bad command.
  std::optional<std::string> execute(const std::string& command);
  std::optional<std::string> query(char letter, unsigned argument);
  bool order(char letter, std::size_t digits, unsigned argument);
  void store(unsigned address, unsigned value);
  void show_outputs();
  [[nodiscard]] unsigned digital() const;
  [[nodiscard]] unsigned convert(unsigned nibble, bool bipolar) const;
  [[nodiscard]] unsigned stored_word(std::size_t address) const;
  std::optional<std::string> next_update();
  void send_next(Time delay);

  Signal& outside_;
  Signal& driven_;
  Signal& pwm_hertz_;
  Signal& pwm_duty_;
  Signal& eeprom_writes_;
  Signal& samples_sent_;
  std::array<Signal*, 8> analog_in_{};
  std::array<Signal*, 2> analog_out_{};
  Timer boot_;
  Timer update_;

  std::array<std::uint8_t, 256> eeprom_{};
  unsigned inputs_ = 0xFFFF;
  unsigned latch_ = 0;
  unsigned inverted_ = 0;
  std::uint32_t count_ = 0;
  std::uint8_t errors_ = 0;

  bool has_booted_ = false;
  bool running_ = false;
  bool resetting_ = false;
  std::string command_;
  bool command_spoilt_ = false;
  std::deque<std::string> replies_;
  std::vector<std::pair<char, unsigned>> round_;
  std::size_t round_place_ = 0;
  bool streaming_ = false;
  bool round_due_ = false;
  unsigned update_mode_ = 0;
  unsigned reported_inputs_ = 0;
  std::uint32_t reported_count_ = 0;
};

}  // namespace fieldloom::sim
