// The sections [[uart]] of a machine file.
#pragma once

#include "devices/device_line.hpp"
#include "machine/machine.hpp"

namespace fieldloom::sim {

/// Its models are a DeviceLine for each UART.
struct UartPart final : Part {
  void build(World& world) const override;

  std::vector<LineSpec> lines;
};

}  // namespace fieldloom::sim
