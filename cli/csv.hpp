#pragma once

#include <string>
#include <string_view>

#include "text.hpp"

namespace fieldloom::cli {

/// Text as a cell of RFC 4180, on one line, that no spreadsheet takes for a formula.
inline std::string csv_text(std::string_view text) {
  std::string cell = detail::printable(text);
  if (cell.find_first_of("=+-@") == 0) cell.insert(0, "'");
  if (cell.find_first_of("\",;") == std::string::npos) return cell;
  std::string quoted = "\"";
  for (const char letter : cell) quoted.append(letter == '"' ? 2 : 1, letter);
  return quoted + '"';
}

}  // namespace fieldloom::cli
