#include "hostmot2/leds.hpp"

namespace fieldloom::detail {

void Leds::add_writes(Datagram& datagram, const Cycle& /*cycle*/) noexcept {
  if (!to_send_) return;
  // The register has the first LED in its top bit.
  std::uint32_t reversed = 0;
  for (int i = 0; i < 32; ++i) reversed = reversed << 1 | (*to_send_ >> i & 1U);
  datagram.write(address(0), reversed);
}

Status Leds::take_reply(const Datagram& /*datagram*/, const Cycle& cycle) noexcept {
  if (cycle.written) to_send_.reset();
  return {};
}

std::vector<ModuleKind> led_kinds() { return {{DriverKind::of<Leds>(kTagLed), "LED", 1}}; }

}  // namespace fieldloom::detail
