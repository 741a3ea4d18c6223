// Single LBP commands to a remote, as in the LBP section of the 7I77 manual.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>

namespace fieldloom::detail {

constexpr std::uint64_t kLbpCookie = 0x5A;

struct LbpCommand {
  std::uint8_t header = 0;
  std::uint16_t address = 0;
  std::uint64_t data = 0;
  std::size_t data_bytes = 0;
  std::size_t reply_bytes = 0;

  [[nodiscard]] bool has_address() const noexcept { return (header & 0xC4) == 0x44; }

  /// `bytes` is 1, 2, 4 or 8.
  static LbpCommand read(std::uint16_t address, std::size_t bytes) {
    return {static_cast<std::uint8_t>(0x44 | size_code(bytes)), address, 0, 0, bytes};
  }
  /// The only read that LinuxCNC uses on the tables, and so the only one that every remote has.
  static LbpCommand read_and_advance(std::uint16_t address) { return {0x4C, address, 0, 0, 1}; }
  static LbpCommand write(std::uint16_t address, std::size_t bytes, std::uint64_t data) {
    return {static_cast<std::uint8_t>(0x64 | size_code(bytes)), address, data, bytes, 0};
  }
  static LbpCommand cookie() { return {0xDF, 0, 0, 0, 1}; }
  static LbpCommand select_eeprom(bool eeprom) { return {0xEC, 0, eeprom ? 1U : 0U, 1, 0}; }
  static LbpCommand select_flash() { return {0xEC, 0, 2, 1, 0}; }
  static LbpCommand letter_of_name(int place) {
    return {static_cast<std::uint8_t>(0xD0 + place), 0, 0, 0, 1};
  }
  static LbpCommand discover() { return {0xBB, 0, 0, 0, 6}; }
  static LbpCommand read_status() { return {0xC1, 0, 0, 0, 1}; }
  static LbpCommand clear_status() { return {0xE1, 0, 0, 1, 0}; }

 private:
  static int size_code(std::size_t bytes) { return bytes == 8 ? 3 : static_cast<int>(bytes / 2); }
};

/// A way to one remote: through the master in setup mode, or over a tty.
class LbpChannel {
 public:
  LbpChannel() = default;
  LbpChannel(const LbpChannel&) = delete;
  LbpChannel& operator=(const LbpChannel&) = delete;
  virtual ~LbpChannel() = default;

  /// Sends the command once. Returns the reply's data, lowest byte first, or nothing if no good
  /// reply came. Throws Error only if the way itself fails.
  virtual std::optional<std::uint64_t> attempt(const LbpCommand& command) = 0;
  /// For a command that does harm if it runs twice: no layer below sends it again.
  virtual std::optional<std::uint64_t> attempt_once(const LbpCommand& command) {
    return attempt(command);
  }
  /// What was wrong with the last attempt that failed.
  [[nodiscard]] virtual std::string trouble() const = 0;

  /// For a command that has the same effect if it runs twice. Throws Error, which names it.
  std::uint64_t transfer(const LbpCommand& command, int attempts = 3);
  [[noreturn]] void fail_at(const LbpCommand& command) const;
  /// The remote's four letters, safe to print.
  std::string read_name();
};

}  // namespace fieldloom::detail
