#pragma once

#include "machine/machine.hpp"
#include "machine/toml_section.hpp"

namespace fieldloom::sim {

/// A [[uart]] with its devices. `position` is its place in the file.
Machine::Uart read_uart(Section& section, std::size_t position, std::int64_t version);

}  // namespace fieldloom::sim
