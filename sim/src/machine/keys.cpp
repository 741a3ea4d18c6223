#include "machine/keys.hpp"

#include <algorithm>

namespace fieldloom::sim {

bool has_new_key(Section& section, std::string_view key, std::int64_t version) {
  if (!section.has(key)) return false;
  if (version < kSecondFormat) {
    section.reject(key, fmt::format("this needs version = {} at the top of the file, with no "
                                    "other change",
                                    kSecondFormat));
  }
  return true;
}

Name placed_text(Section& section, std::string_view key,
                 const std::optional<std::string>& fallback) {
  return {section.text(key, fallback), section.place(key)};
}

std::string read_name(Section& section, const std::optional<std::string>& fallback,
                      std::string_view more_marks) {
  std::string name = section.text("name", fallback);
  const bool plain = std::ranges::all_of(detail::lower_case(name), [&](char letter) {
    return (letter >= 'a' && letter <= 'z') || (letter >= '0' && letter <= '9') || letter == '_' ||
           letter == '-' || more_marks.find(letter) != std::string_view::npos;
  });
  if (name.empty() || name.size() > kMaxName || !plain) {
    section.reject("name", fmt::format("expected 1 to {} letters, digits, '_' or '-'", kMaxName));
  }
  return name;
}

}  // namespace fieldloom::sim
