#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <vector>

#include "fieldloom/board_info.hpp"
#include "fieldloom/error.hpp"
#include "link/lbp16.hpp"
#include "text.hpp"

namespace fieldloom::detail {

/// The tags that more than one module's code needs.
enum Tag : std::uint8_t {
  kTagWatchdog = 0x02,
  kTagIoPort = 0x03,
  kTagMuxedEncoder = 0x0C,
  kTagMuxSelect = 0x0D,
  kTagLed = 0x80,
  kTagSmartSerial = 0xC1,
  kTagWideSerial = 0xC6,
  kTagMotionnet = 0xE0,
  kTagUart = 0xE1,
};

inline bool is_serial(std::uint8_t tag) noexcept {
  return tag == kTagSmartSerial || tag == kTagWideSerial;
}

/// The trouble is with the whole board, and not with one remote or one node.
struct BoardError : Error {
  using Error::Error;
};
struct LinkDown final : BoardError {
  using BoardError::BoardError;
};
/// Another program has armed the board, so a request's writes had no effect.
struct InUse final : BoardError {
  using BoardError::BoardError;
};

/// Runs `step`, and puts the link's address in front of a LinkDown.
template <typename Step>
auto naming_link(std::string_view uri, Step step) {
  try {
    return step();
  } catch (const LinkDown& error) {
    throw LinkDown(printable(uri) + ": " + error.what());
  }
}

/// The address of a register of a module's first instance.
inline std::uint32_t address_of(const ModuleInfo& module, int reg) noexcept {
  return module.base + static_cast<std::uint32_t>(reg) * module.register_stride;
}

/// Register access for set-up: it waits, and throws LinkDown if the board does not answer.
class Registers {
 public:
  explicit Registers(Link& link) : link_(link) {}

  /// The request must be harmless if it runs twice: it is sent up to three times.
  void send(Datagram& datagram) { guard ? guard(datagram) : send_unguarded(datagram); }
  /// For a request that must not run twice. False if the board did not answer.
  bool send_once(Datagram& datagram);
  void send_unguarded(Datagram& datagram);

  std::vector<std::uint32_t> read_block(std::uint32_t address, std::size_t words,
                                        Space space = Space::registers);
  std::uint32_t read(std::uint32_t address) { return read_block(address, 1)[0]; }
  void write(std::uint32_t address, std::uint32_t value, Space space = Space::registers);

  [[nodiscard]] std::chrono::nanoseconds now() const { return link_.now(); }
  void sleep(std::chrono::nanoseconds time) { link_.sleep_until(link_.now() + time); }

  /// If set, it sends every request: the Watchdog adds its claim there.
  std::function<void(Datagram&)> guard;

 private:
  Link& link_;
  bool once_ = false;
};

}  // namespace fieldloom::detail
