#pragma once

#include "card/card.hpp"
#include "gateware/gateware.hpp"

namespace fieldloom::sim {

/// The same gateware, with the same results, that runs only the parts which have something to do.
/// `plain` comes back as it is if it has more than one clock, as with Ethernet, or is a board's
/// top.
std::unique_ptr<Gateware> run_by_parts(std::unique_ptr<Gateware> plain, const Card& card);

}  // namespace fieldloom::sim
