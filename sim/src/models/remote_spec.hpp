// What an LBP remote publishes about itself. Written from the 7I77 manual; it shares nothing with
// the host library, which it is there to test.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <vector>

#include "core/scheduler.hpp"

namespace fieldloom::sim {

enum class DataType : std::uint8_t {
  pad = 0x00,
  bits = 0x01,
  unsigned_number = 0x02,
  signed_number = 0x03,
  nonvolatile_unsigned = 0x04,
  nonvolatile_signed = 0x05,
  stream = 0x06,
  boolean = 0x07,
  encoder = 0x08,
  floating = 0x10,
  nonvolatile_floating = 0x11,
};

enum class DataDirection : std::uint8_t { input = 0x00, both = 0x40, output = 0x80 };

constexpr std::uint8_t kEveryMode = 0xFF;

struct ItemSpec {
  std::string name{};
  int bits = 1;  ///< 1 to 64.
  DataType type = DataType::bits;
  DataDirection direction = DataDirection::input;
  double min = 0;
  double max = 0;
  std::string unit = "none";
  std::uint8_t modes = 0;     ///< Bit n: process data in software mode n. 0: a parameter.
  std::uint64_t initial = 0;  ///< Raw.
  std::string loaded_from{};  ///< The non-volatile item that it takes its value from at power-up.
  bool listed = true;         ///< In the GTOC.

  [[nodiscard]] bool nonvolatile() const {
    return type == DataType::nonvolatile_unsigned || type == DataType::nonvolatile_signed ||
           type == DataType::nonvolatile_floating;
  }
  [[nodiscard]] bool in_mode(unsigned mode) const { return (modes >> mode & 1U) != 0; }
  [[nodiscard]] bool is_input() const { return direction != DataDirection::output; }
  [[nodiscard]] bool is_output() const { return direction != DataDirection::input; }

  /// From and to engineering units. encode() saturates.
  [[nodiscard]] double decode(std::uint64_t raw) const;
  [[nodiscard]] std::uint64_t encode(double value) const;
};

/// The rates that NVBaudRate selects.
constexpr std::array<int, 12> kBaudRates{9600,      19200,     38400,     57600,
                                         115200,    230400,    460800,    921600,
                                         1'250'000, 2'500'000, 5'000'000, 10'000'000};

/// What a machine file can set on any remote.
struct RemoteSettings {
  std::uint32_t unit = 0;
  int baud_index = 9;
  int watchdog_ms = 50;
  bool setup_jumper = false;
  Time reply_delay = std::chrono::microseconds(1);
  Time clear_delay{};  ///< How long the clearing of faults takes.
};

/// Ways in which real remotes depart from the manual. docs/machine-files.md describes them.
struct RemoteHabits {
  bool odd_addresses = false;
  bool strict_reads = false;
  bool no_eeprom = false;
  bool silent_writes = false;
  bool modes_only_in_gtoc = false;
  bool stale_addresses = false;
};

struct RemoteSpec {
  static constexpr std::size_t kMaxModes = 8;
  static constexpr std::size_t kMaxItems = 100;
  static constexpr std::size_t kMaxText = 47;

  std::string name;  ///< Four letters.
  std::vector<std::string> modes;
  std::vector<ItemSpec> items;
  RemoteSettings settings;
  bool lists_baud_rate = true;
  RemoteHabits habits{};
  /// An older remote has no discovery, no software mode and no fault byte.
  bool is_older = false;
};

}  // namespace fieldloom::sim
