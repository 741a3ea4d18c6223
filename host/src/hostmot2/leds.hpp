#pragma once

#include "modules.hpp"

namespace fieldloom::detail {

/// The LEDs move nothing, so they work also when the board is not armed, and after a bite.
class Leds final : public Driver {
 public:
  using Driver::Driver;

  /// Bit 0 is the first LED.
  void set(std::uint32_t lit) noexcept { to_send_ = lit; }

  void make_safe(Situation /*situation*/) override {}
  void add_writes(Datagram& datagram, const Cycle& cycle) noexcept override;
  Status take_reply(const Datagram& datagram, const Cycle& cycle) noexcept override;
  [[nodiscard]] Traits traits() const noexcept override {
    return {.writes_unarmed = true, .writes_after_bite = true, .reads_always = true};
  }

 private:
  std::optional<std::uint32_t> to_send_;
};

}  // namespace fieldloom::detail
