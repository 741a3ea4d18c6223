#pragma once

#include <fmt/core.h>

#include <cmath>
#include <cstdint>

#include "text.hpp"
#include "usage.hpp"

namespace fieldloom::cli {

/// Decimal, or hexadecimal after 0x or with `hex`.
inline std::optional<std::uint64_t> parse_unsigned(std::string_view text, bool hex) {
  if (text.starts_with("0x") || text.starts_with("0X")) {
    text.remove_prefix(2);
    hex = true;
  }
  return detail::parse_number<std::uint64_t>(text, hex ? 16 : 10);
}

/// Throws UsageError, which names `what`, unless `text` is a finite number.
inline double parse_real(std::string_view what, std::string_view text) {
  const bool plus = text.starts_with('+') && !text.starts_with("+-");
  const auto value = detail::parse_number<double>(text.substr(plus ? 1 : 0));
  if (!value || !std::isfinite(*value)) {
    throw UsageError(fmt::format("'{}' takes a number such as 2.5, not '{}'", what, text));
  }
  return *value;
}

}  // namespace fieldloom::cli
