// The files of the project that the simulator carries: the RTL, the cards, the descriptions of the
// modules, the harness and the built-in machines. cmake/embed.cmake puts them in.
#pragma once

#include <algorithm>
#include <span>
#include <string_view>

#include "fail.hpp"

namespace fieldloom::sim {

struct EmbeddedFile {
  std::string_view path;  ///< From the root of the project.
  std::string_view text;
};

/// By rising path.
std::span<const EmbeddedFile> embedded_files();

/// Throws Error if there is none.
inline std::string_view embedded_text(std::string_view path) {
  const auto files = embedded_files();
  const auto found = std::ranges::find(files, path, &EmbeddedFile::path);
  if (found == files.end()) detail::fail("this Fieldloom has no file '{}'", path);
  return found->text;
}

}  // namespace fieldloom::sim
