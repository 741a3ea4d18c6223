#pragma once

#include <memory>

#include "devices/serial_device.hpp"
#include "files/placed.hpp"

namespace fieldloom::sim {

struct LineSpec {
  Placed<int> number;  ///< Of the UART.
  bool echo = false;
  std::vector<Placed<DeviceSpec>> devices;
};

/// A cable with its devices.
class DeviceLine {
 public:
  /// Throws Error, with the place in the file, if two devices have one name.
  DeviceLine(Scheduler& scheduler, Signals& signals, const LineSpec& uart);

  DeviceCable cable;

 private:
  std::vector<std::unique_ptr<SerialDevice>> devices_;
};

}  // namespace fieldloom::sim
