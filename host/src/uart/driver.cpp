#include "uart/driver.hpp"

#include <fmt/core.h>

namespace fieldloom::detail {
namespace {

std::string uart_pin_name(const PinInfo& pin) {
  if (pin.role == 0x01) return fmt::format("UART {} RX", pin.unit);
  if (pin.role == 0x81) return fmt::format("UART {} TX", pin.unit);
  if (pin.role == 0x82) return fmt::format("UART {} TX enable", pin.unit);
  return "";
}

}  // namespace

UartDriver::UartDriver(const DriverSite& site)
    : Driver(site),
      board_(site.parts),
      uarts_(std::make_shared<BoardUarts>(board_.link, site.module, board_.watchdog.claim())) {}

// A frame that is going out on driven pins may end. What a bite has cut off must not.
void UartDriver::make_safe(Situation situation) {
  const bool found_bitten = situation == Situation::opening && board_.watchdog.bitten();
  if (found_bitten || situation == Situation::in_doubt) uarts_->silence(board_.registers);
}

void UartDriver::add_writes(Datagram& datagram, const Cycle& /*cycle*/) noexcept {
  uarts_->add(datagram);
}

Status UartDriver::take_reply(const Datagram& datagram, const Cycle& /*cycle*/) noexcept {
  uarts_->take_reply(datagram);
  return {};
}

Status UartDriver::resume() {
  uarts_->released = false;
  return {};
}

void UartDriver::interrupt(Status::Code why) noexcept {
  if (why == Status::Code::watchdog_bite) uarts_->released = true;
}

std::vector<ModuleKind> uart_kinds() {
  return {{DriverKind::of<UartDriver>(kTagUart), "device UART", 3, false, uart_pin_name}};
}

}  // namespace fieldloom::detail
