#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/scheduler.hpp"

namespace fieldloom::sim {

/// A UART device. docs/machine-files.md describes the keys.
struct DeviceSpec {
  enum class Type { pioc101, scu20, m300 };
  enum class Parity { none, even, odd };
  enum class Lrc { exclusive_or, sum, negated_sum };
  /// An SCU20 function that the user knows the code of.
  struct Command {
    std::uint8_t code = 0;
    std::size_t takes = 0;
    std::vector<std::uint8_t> reply;
    std::optional<std::uint8_t> nak;
  };

  Type type = Type::pioc101;
  std::string name;
  int address = 0;
  int baud = 0;
  std::optional<Time> reply_delay;

  bool high_speed_poll = false;
  unsigned input_only_ports = 0;

  Parity parity = Parity::none;
  Lrc lrc = Lrc::exclusive_or;
  bool lrc_covers_header = true;
  std::optional<int> reset_address;
  bool strapped_address = false;
  std::vector<Command> commands;

  bool banner = true;
  bool later_firmware = false;  ///< The second of firmware_names().

  /// In the order of Type.
  static std::vector<std::string_view> type_names() { return {"pioc101", "scu20", "232m300"}; }
  static std::vector<std::string_view> firmware_names() { return {"3.0", "4.7"}; }
  static DeviceSpec usual(Type type);
  /// The usual one is first.
  [[nodiscard]] std::vector<int> bauds() const;
  [[nodiscard]] int last_address() const;
  [[nodiscard]] std::string usual_name() const;
  [[nodiscard]] bool has_ninth_bit() const { return type == Type::pioc101 && baud % 31250 == 0; }
};

}  // namespace fieldloom::sim
