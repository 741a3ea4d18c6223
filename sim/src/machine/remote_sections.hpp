// The parts of a machine file that describe smart-serial remotes.
#pragma once

#include "machine/machine.hpp"
#include "machine/toml_section.hpp"

namespace fieldloom::sim {

/// A name that signals can begin with.
std::string read_name(Section& section, const std::optional<std::string>& fallback,
                      std::string_view more_marks = {});

/// Overwrites those of `settings` that the section gives.
void read_remote_settings(Section& section, RemoteSettings& settings);

/// A [[remote]].
/// `most_bits` is what the master transfers each way.
Machine::Remote read_remote(Section& section, std::int64_t version, int most_bits);

/// An [[external]].
Machine::External read_external(Section& section);

}  // namespace fieldloom::sim
