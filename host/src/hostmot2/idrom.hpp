#pragma once

#include <span>
#include <string>

#include "fieldloom/board_info.hpp"
#include "hostmot2/registers.hpp"

namespace fieldloom::detail {

/// Throws Error if the IDROM is malformed.
BoardInfo read_idrom(Registers& registers);

/// The first module with this tag, or null.
const ModuleInfo* find_module(const BoardInfo& info, std::uint8_t tag);

/// True if the board runs Fieldloom's gateware, and so has its extensions.
bool is_fieldloom(const BoardInfo& info);

/// The number that scripts/bitstream gave this build, or 0.
std::uint32_t read_stamp(Registers& registers, const BoardInfo& info);

/// The text in these words, up to a NUL and without trailing spaces, safe to print.
std::string text_of(std::span<const std::uint32_t> words);

}  // namespace fieldloom::detail
