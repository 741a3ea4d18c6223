#include "devices/device_line.hpp"

#include "devices/m300_model.hpp"
#include "devices/pioc_model.hpp"
#include "devices/scu_model.hpp"
#include "fail.hpp"

namespace fieldloom::sim {
namespace {

DeviceCable::Wiring wiring_of(const LineSpec& uart) {
  const DeviceSpec first =
      uart.devices.empty() ? DeviceSpec::usual(DeviceSpec::Type::pioc101) : uart.devices[0].value;
  return {first.type == DeviceSpec::Type::m300, uart.echo, from_seconds(1.0 / first.baud)};
}

std::unique_ptr<SerialDevice> make_device(const DeviceSite& site, const DeviceSpec& spec) {
  if (spec.type == DeviceSpec::Type::pioc101) return std::make_unique<PiocModel>(site, spec);
  if (spec.type == DeviceSpec::Type::scu20) return std::make_unique<ScuModel>(site, spec);
  return std::make_unique<M300Model>(site, spec);
}

}  // namespace

DeviceLine::DeviceLine(Scheduler& scheduler, Signals& signals, const LineSpec& uart)
    : cable(scheduler, signals, fmt::format("uart{}.", uart.number.value), wiring_of(uart)) {
  for (const auto& [spec, place] : uart.devices) {
    try {
      devices_.push_back(make_device({scheduler, signals, cable}, spec));
    } catch (const Error& error) {
      detail::fail("{}: {}", place, error.what());
    }
    devices_.back()->switch_on();
  }
}

}  // namespace fieldloom::sim
