#pragma once

#include "gateware/design.hpp"

namespace fieldloom::sim {

/// Loads the design's model from the cache, and builds it there first if it must, with progress on
/// stderr. The model stays loaded until the program ends. Throws Error.
GatewareMaker build_on_first_use(const Design& design, bool traced);

}  // namespace fieldloom::sim
