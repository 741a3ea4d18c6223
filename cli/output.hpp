#pragma once

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "fieldloom/field.hpp"

namespace fieldloom::cli {

using Json = nlohmann::ordered_json;

inline void print_json(const Json& value) { fmt::print("{}\n", value.dump(2)); }

/// " V", or nothing for a field with no unit.
inline std::string unit_suffix(const Field& field) {
  const bool none = field.unit.empty() || field.unit == "none" || field.unit == "None";
  return none ? "" : " " + field.unit;
}

inline std::string hexadecimal(std::uint64_t value, int bits) {
  return fmt::format("0x{:0{}X}", value, (std::min(bits, 64) + 3) / 4);
}

}  // namespace fieldloom::cli
