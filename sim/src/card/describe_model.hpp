#pragma once

#include <filesystem>
#include <string>

namespace fieldloom::sim {

/// Reads the model that Verilator has written to `folder`/model, as the class `model`. Writes
///   once.inc    which includes its code that runs once
///   often.inc   which includes the rest, and defines layout_of() and state_of() for it
/// Throws Error.
void describe_model(const std::filesystem::path& folder, const std::string& model);

}  // namespace fieldloom::sim
