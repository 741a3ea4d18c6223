#pragma once

#include <array>
#include <optional>
#include <string>

#include "bytes.hpp"
#include "link/descriptor.hpp"

namespace fieldloom::cli {

/// Our end of a TAP device. Its frames have no FCS.
class Tap {
 public:
  /// Joins the device of that name, or makes one for as long as this lives. Throws Error.
  explicit Tap(const std::string& name);

  /// Does not wait. The bytes last until the next call. Throws Error if the device has gone.
  std::optional<detail::Bytes> receive();
  /// A frame that the system does not take is lost, as on a cable.
  void send(detail::Bytes frame);
  void wait(std::chrono::nanoseconds time) const;

 private:
  detail::Descriptor file_;
  std::array<std::uint8_t, 1 << 16> buffer_{};
};

}  // namespace fieldloom::cli
