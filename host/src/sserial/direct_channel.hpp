#pragma once

#include <memory>

#include "link/byte_port.hpp"
#include "sserial/lbp.hpp"

namespace fieldloom::detail {

/// Passes LBP commands to a remote that is wired straight to a serial port.
class DirectChannel final : public LbpChannel {
 public:
  /// Throws Error if no LBP remote answers there.
  explicit DirectChannel(std::shared_ptr<BytePort> port);

  std::optional<std::uint64_t> attempt(const LbpCommand& command) override;
  [[nodiscard]] std::string trouble() const override;

 private:
  std::size_t round_trip(Bytes request, std::span<std::uint8_t> reply);

  std::shared_ptr<BytePort> port_;
  bool heard_something_ = false;
};

}  // namespace fieldloom::detail
