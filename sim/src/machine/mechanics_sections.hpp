// The parts of a machine file that describe slides, switches, logic and spindles.
#pragma once

#include "machine/toml_section.hpp"
#include "mechanics/specs.hpp"

namespace fieldloom::sim {

/// The first format that has them.
constexpr std::int64_t kMechanicsVersion = 2;

/// Whether the section has `key`, which is an error in a file of an earlier format.
bool has_new_key(Section& section, std::string_view key, std::int64_t version);

Name placed_text(Section& section, std::string_view key,
                 const std::optional<std::string>& fallback = {});
std::int64_t read_counts_per_turn(Section& section);

MechanicsSpec read_mechanics(Section& top, std::int64_t version);

}  // namespace fieldloom::sim
