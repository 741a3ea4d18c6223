#include "commands.hpp"
#include "ftdi/devices.hpp"
#include "output.hpp"

namespace fieldloom::cli {

int list_devices(bool json) {
  const auto usb = detail::open_usb();
  const auto devices = detail::list_ftdi_devices(usb.get());
  Json all = Json::array();
  for (const detail::FtdiDevice& device : devices) {
    all.push_back({{"link", device.uri()},
                   {"chip", device.chip.name},
                   {"serial", device.serial},
                   {"description", device.description},
                   {"problem", device.problem}});
    if (json) continue;
    fmt::print("{:<16} {:<8} {}\n", device.uri(), device.chip.name,
               device.problem.empty()
                   ? fmt::format("serial '{}', description '{}'", device.serial, device.description)
                   : device.problem);
  }
  if (json) print_json(all);
  if (!json && devices.empty()) fmt::print(stderr, "No FTDI device is attached.\n");
  return 0;
}

}  // namespace fieldloom::cli
