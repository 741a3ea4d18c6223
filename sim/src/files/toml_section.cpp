#include "files/toml_section.hpp"

#include <fmt/format.h>
#include <toml++/toml.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "fail.hpp"

namespace fieldloom::sim {
namespace {

// The parser recurses on the parts of a dotted key, with no limit of its own.
constexpr std::size_t kMaxLineBytes = 2000;
constexpr std::size_t kShownBytes = 60;

std::vector<std::string_view> lines_of(std::string_view text) {
  std::vector<std::string_view> lines;
  for (std::size_t start = 0; start <= text.size(); start += lines.back().size() + 1) {
    lines.push_back(text.substr(start, text.find('\n', start) - start));
  }
  return lines;
}

/// NaN if it is no number.
double number_in(const toml::node& node) {
  return node.is_integer() ? static_cast<double>(node.as_integer()->get())
                           : node.value_exact<double>().value_or(NAN);
}

}  // namespace

struct Section::State {
  const toml::table& table;
  const std::string& file_name;
  std::string path;
  std::vector<std::string> asked{};

  [[nodiscard]] const toml::node* peek(std::string_view key) const {
    for (const auto& [name, node] : table) {
      if (detail::same_name(name.str(), key)) return &node;
    }
    return nullptr;
  }

  const toml::node* take(Section& section, std::string_view key, bool required) {
    const std::string name = detail::lower_case(key);
    if (std::ranges::find(asked, name) == asked.end()) asked.push_back(name);
    const toml::node* node = peek(key);
    if (node == nullptr && required) section.reject(key, "this key is required");
    return node;
  }

  static void visit(State state, const Reader& reader) {
    Section section(state);
    std::vector<std::string> seen;
    for (const auto& entry : state.table) seen.push_back(detail::lower_case(entry.first.str()));
    std::ranges::sort(seen);
    if (const auto twice = std::ranges::adjacent_find(seen); twice != seen.end()) {
      section.reject(*twice, "this key is given twice, in different case");
    }
    reader(section);
    for (const std::string& key : seen) {
      if (std::ranges::find(state.asked, key) != state.asked.end()) continue;
      section.reject(
          key, fmt::format("unknown key; the keys here are {}", fmt::join(state.asked, ", ")));
    }
  }

  [[nodiscard]] State child(const toml::table& inner, std::string_view key) const {
    return {inner, file_name, fmt::format("{}{}.", path, key)};
  }
};

void Section::read(std::string_view text, const std::string& file_name, const Reader& reader) {
  const auto lines = lines_of(text);
  for (std::size_t i = 0; i < lines.size(); ++i) {
    if (lines[i].size() > kMaxLineBytes) {
      detail::fail("{}:{}: the line is over the limit of {} bytes", file_name, i + 1,
                   kMaxLineBytes);
    }
  }
  toml::table root;
  try {
    root = toml::parse(text);
  } catch (const toml::parse_error& error) {
    const std::size_t line = std::clamp<std::size_t>(error.source().begin.line, 1, lines.size());
    detail::fail("{}:{}: '{}' is not valid TOML: {}", file_name, line,
                 lines[line - 1].substr(0, kShownBytes), error.description());
  }
  State::visit({root, file_name, ""}, reader);
}

std::string Section::place(std::string_view key) const {
  const toml::node* node = state_.peek(key);
  const auto line = (node != nullptr ? node->source() : state_.table.source()).begin.line;
  return fmt::format("{}:{}: {}{}", state_.file_name, std::max(line, 1U), state_.path, key);
}

void Section::reject(std::string_view key, std::string_view problem) const {
  detail::fail("{}: {}", place(key), problem);
}

std::vector<std::string> Section::keys() const {
  std::multimap<toml::source_index, std::string> by_line;
  for (const auto& [name, node] : state_.table)
    by_line.emplace(node.source().begin.line, name.str());
  std::vector<std::string> names;
  for (const auto& entry : by_line) names.push_back(entry.second);
  return names;
}

bool Section::has_any(std::string_view key) const {
  const toml::node* node = state_.peek(key);
  return node != nullptr && !(node->is_array() && node->as_array()->empty());
}

std::int64_t Section::format_version(std::int64_t newest) {
  if (!has("version")) {
    reject("version",
           fmt::format("this key is required: begin the file with version = {}", newest));
  }
  const std::int64_t version = whole("version", 1, 1'000'000);
  if (version > newest) {
    reject("version", fmt::format("the file has format {}, and this Fieldloom reads up to {}",
                                  version, newest));
  }
  return version;
}

bool Section::has(std::string_view key) { return state_.take(*this, key, false) != nullptr; }

std::int64_t Section::whole(std::string_view key, std::int64_t min, std::int64_t max,
                            std::optional<std::int64_t> fallback) {
  const toml::node* node = state_.take(*this, key, !fallback);
  if (node == nullptr) return fallback.value_or(0);
  std::optional<std::int64_t> value = node->value_exact<std::int64_t>();
  if (const auto real = node->value_exact<double>();
      real && std::abs(*real) < 1e15 && *real == std::round(*real)) {
    value = std::llround(*real);
  }
  if (!value || *value < min || *value > max) {
    reject(key, fmt::format("expected a whole number from {} to {}", min, max));
  }
  return *value;
}

double Section::number(std::string_view key, double min, double max,
                       std::optional<double> fallback) {
  const toml::node* node = state_.take(*this, key, !fallback);
  if (node == nullptr) return fallback.value_or(0);
  const double value = number_in(*node);
  if (!(value >= min && value <= max)) {
    reject(key, fmt::format("expected a number from {:g} to {:g}", min, max));
  }
  return value;
}

bool Section::flag(std::string_view key, bool fallback) {
  const toml::node* node = state_.take(*this, key, false);
  if (node == nullptr) return fallback;
  if (!node->is_boolean()) reject(key, "expected true or false");
  return node->as_boolean()->get();
}

std::string Section::text(std::string_view key, const std::optional<std::string>& fallback) {
  const toml::node* node = state_.take(*this, key, !fallback);
  if (node == nullptr) return fallback.value_or("");
  if (!node->is_string()) reject(key, "expected text in quotes");
  return node->as_string()->get();
}

std::size_t Section::choice(std::string_view key, const std::vector<std::string_view>& choices,
                            std::optional<std::size_t> fallback) {
  if (fallback && !has(key)) return *fallback;
  const std::string given = text(key);
  for (std::size_t i = 0; i < choices.size(); ++i) {
    if (detail::same_name(choices[i], given)) return i;
  }
  reject(key, fmt::format("'{}' is not one of {}", given, fmt::join(choices, ", ")));
}

std::vector<std::int64_t> Section::wholes(std::string_view key, std::int64_t min,
                                          std::int64_t max) {
  std::vector<std::int64_t> values;
  const toml::node* node = state_.take(*this, key, false);
  if (node == nullptr) return values;
  const std::string problem =
      fmt::format("expected a list of whole numbers from {} to {}", min, max);
  if (!node->is_array() || node->as_array()->empty()) reject(key, problem);
  for (const toml::node& element : *node->as_array()) {
    const auto value = element.value_exact<std::int64_t>();
    if (!value || *value < min || *value > max) reject(key, problem);
    values.push_back(*value);
  }
  return values;
}

std::vector<std::string> Section::texts(std::string_view key) {
  std::vector<std::string> values;
  const toml::node* node = state_.take(*this, key, false);
  if (node == nullptr) return values;
  if (!node->is_array() || !node->is_homogeneous(toml::node_type::string)) {
    reject(key, "expected a list of texts in quotes");
  }
  for (const toml::node& element : *node->as_array()) values.push_back(element.as_string()->get());
  return values;
}

std::vector<double> Section::numbers(std::string_view key, double min, double max) {
  std::vector<double> values;
  const toml::node* node = state_.take(*this, key, false);
  if (node == nullptr) return values;
  if (!node->is_array()) return {number(key, min, max)};
  for (const toml::node& element : *node->as_array()) values.push_back(number_in(element));
  if (!std::ranges::all_of(values, [&](double value) { return value >= min && value <= max; })) {
    reject(key, fmt::format("expected a list of numbers from {:g} to {:g}", min, max));
  }
  return values;
}

void Section::table(std::string_view key, const Reader& reader) {
  const toml::node* node = state_.take(*this, key, false);
  if (node == nullptr) return;
  if (!node->is_table()) reject(key, fmt::format("expected a table, [{}{}]", state_.path, key));
  State::visit(state_.child(*node->as_table(), key), reader);
}

void Section::peek_tables(std::string_view key, const Reader& reader) {
  const toml::node* node = state_.peek(key);
  if (node == nullptr || !node->is_array_of_tables()) return;
  for (const toml::node& element : *node->as_array()) {
    State inner = state_.child(*element.as_table(), key);
    Section section(inner);
    reader(section);
  }
}

void Section::tables(std::string_view key, std::size_t limit, const Reader& reader) {
  const toml::node* node = state_.take(*this, key, false);
  if (node == nullptr || (node->is_array() && node->as_array()->empty())) return;
  if (!node->is_array_of_tables()) {
    reject(key, fmt::format("expected tables in double brackets, [[{}{}]]", state_.path, key));
  }
  if (node->as_array()->size() > limit) reject(key, fmt::format("the limit is {} of these", limit));
  for (const toml::node& element : *node->as_array()) {
    State::visit(state_.child(*element.as_table(), key), reader);
  }
}

}  // namespace fieldloom::sim
