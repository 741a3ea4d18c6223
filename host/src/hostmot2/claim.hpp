#pragma once

#include <cstdint>

#include "link/lbp16.hpp"

namespace fieldloom::detail {

/// A program's token, which it puts first in a datagram. While the watchdog runs, Fieldloom's
/// gateware drops the writes that come with any token but the one that started it. Other gateware
/// ignores it.
struct Claim {
  std::uint32_t pet_address = 0;
  std::uint32_t status_address = 0;
  std::uint32_t token = 0;  ///< 24 bits, not 0.

  /// Granted if the watchdog is stopped, or runs for this token.
  void add(Datagram& datagram) const noexcept { datagram.write(pet_address, 0xA400'0000 | token); }
  /// Granted only if it runs for this token, and then a pet.
  void add_with_pet(Datagram& datagram) const noexcept {
    datagram.write(pet_address, 0xA500'0000 | token);
  }

  // The status register, later in the same datagram.
  static bool refused(std::uint32_t status) noexcept { return (status & 2U) != 0; }
  static bool granted(std::uint32_t status) noexcept { return (status & 4U) != 0; }
};

}  // namespace fieldloom::detail
