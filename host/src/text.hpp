#pragma once

#include <charconv>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

namespace fieldloom::detail {

/// The length of the valid UTF-8 sequence at the start of `text`, or 0.
std::size_t utf8_length(std::string_view text);

/// Writes control characters and invalid UTF-8 as \xNN, so that a terminal shows them as text.
std::string printable(std::string_view text);

std::string lower_case(std::string_view text);
bool same_name(std::string_view a, std::string_view b);

/// The place of the first item with exactly this name, or else of the first with it in another
/// case. `name_of` gives an item's name, or nothing to pass it over.
template <typename Items, typename NameOf>
std::optional<std::size_t> find_name(const Items& items, std::string_view name, NameOf name_of) {
  std::optional<std::size_t> alike;
  for (std::size_t i = 0; i < items.size(); ++i) {
    const std::optional<std::string_view> own = name_of(items[i]);
    if (own == name) return i;
    if (own && !alike && same_name(*own, name)) alike = i;
  }
  return alike;
}

/// The system's words for the current errno.
std::string system_error_text();

/// The whole of `text` as a number; `base` is for whole numbers only.
template <typename Number, typename... Base>
std::optional<Number> parse_number(std::string_view text, Base... base) {
  Number value{};
  const char* end = text.data() + text.size();
  const auto result = std::from_chars(text.data(), end, value, base...);
  if (result.ec != std::errc{} || result.ptr != end) return std::nullopt;
  return value;
}

}  // namespace fieldloom::detail
