// A card as SystemVerilog.
#pragma once

#include "card/card.hpp"

namespace fieldloom::sim {

/// What a build of the card has beyond rtl/files.f. fl_module_slot.sv takes the place of the one in
/// that list, and fl_board_card_pkg.sv of the one in rtl/boards/parts. The rest are the sources of
/// its modules. Throws Error if two of them have one name.
std::vector<SourceFile> card_sources(const Card& card);

/// Whether a source is compiled, or only included by others.
bool is_compiled(const SourceFile& source);

/// Whether it has a module from outside the project. The simulator then checks assertions.
bool has_own_modules(const Card& card);

/// For Verilator, with fl_sim_top.
std::vector<std::string> sim_top_options(const Card& card);

}  // namespace fieldloom::sim
