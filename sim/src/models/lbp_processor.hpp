// The command processor of an LBP remote, from the LBP section of the 7I77 manual.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "models/remote_flash.hpp"
#include "models/remote_memory.hpp"

namespace fieldloom::sim {

/// What the processor needs from the rest of the remote.
class LbpDevice {
 public:
  LbpDevice() = default;
  LbpDevice(const LbpDevice&) = delete;
  LbpDevice& operator=(const LbpDevice&) = delete;
  virtual ~LbpDevice() = default;

  [[nodiscard]] virtual unsigned mode() const = 0;
  virtual void select_mode(std::uint8_t mode) = 0;
  [[nodiscard]] virtual std::uint8_t faults() const = 0;
  [[nodiscard]] virtual bool clearing_faults() const = 0;
  virtual void clear_faults() = 0;
  /// Brings the input items up to date, and acts on the items that were just written.
  virtual void before_read() = 0;
  virtual void after_write() = 0;
  virtual void show_leds(std::uint8_t leds) = 0;
};

class LbpProcessor {
 public:
  enum StatusBit : std::uint8_t {
    kCrcError = 0x01,
    kWatchdogTimeout = 0x08,
    kBufferOverflow = 0x10,
    kInvalidWrite = 0x20,
    kCommandTimeout = 0x40,
  };

  struct Reply {
    std::span<const std::uint8_t> frame;  ///< Valid until the next byte. Empty for no reply.
    Time deaf{};                          ///< How long the flash then works.
    bool wrote_eeprom = false;
    bool resets = false;
  };

  LbpProcessor(RemoteMemory& memory, RemoteFlash& flash, LbpDevice& device);

  void reset();
  /// Takes a byte that came after `idle_bits` of silence. Gives a reply if it ends a good command.
  std::optional<Reply> take(std::uint8_t byte, double idle_bits);
  /// Takes a character with no stop bit.
  void take_noise() { state_.discarding = true; }

  void flag(StatusBit bit) { state_.status |= bit; }
  /// In setup mode the framing time-out stays at its longest, and the flash can be reached.
  void enter_setup_mode() { state_.setup_mode = true; }
  /// With no whole firmware only the boot loader runs, which has no RPCs.
  void stay_in_boot_loader() { state_.boot_loader = true; }

 private:
  static constexpr std::size_t kRpcPitch = 8;
  static constexpr std::size_t kRpcSize = 64 * kRpcPitch;
  static constexpr std::size_t kBufferSize = 64;

  /// Reads a command's operands from the wire or from a stored RPC.
  struct Source {
    std::span<const std::uint8_t> bytes;
    std::size_t at = 0;

    std::uint8_t next() { return at < bytes.size() ? bytes[at++] : 0; }
  };

  struct State {
    std::array<std::uint8_t, kRpcSize> rpcs{};
    std::uint16_t address = 0;
    std::uint8_t status = 0;
    std::uint8_t crc_errors = 0;
    std::uint8_t timeout_bits = 255;
    std::uint8_t unit_id = 0;
    std::uint8_t nonvolatile_access = 0;
    bool rpc_access = false;
    bool setup_mode = false;
    bool boot_loader = false;
    bool discarding = false;
  };

  [[nodiscard]] std::size_t operand_bytes(std::uint8_t header) const;
  [[nodiscard]] std::size_t process_bytes(bool inputs) const;
  [[nodiscard]] Source stored_rpc(std::uint8_t header) const;
  [[nodiscard]] bool ignores(std::uint8_t header) const;
  void run_data_command(std::uint8_t header, Source& operands, Source& data);
  void run_rpc(std::uint8_t header, Source& wire);
  void run_process_data(Source& wire);
  std::uint8_t read_local(std::uint8_t header);
  void write_local(std::uint8_t header, std::uint8_t value);
  void answer(std::uint64_t value, std::size_t bytes);

  RemoteMemory& memory_;
  RemoteFlash& flash_;
  LbpDevice& device_;
  State state_;
  std::vector<std::uint8_t> command_;
  std::vector<std::uint8_t> frame_;
  Reply reply_;
  bool silent_ = false;
};

}  // namespace fieldloom::sim
