#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace fieldloom::sim {

/// A TOML table that is being read. Keys and choices match in any case; a key that nobody asked for
/// is an error. Every failure throws an Error that names the file, the line and the key.
class Section {
 public:
  using Reader = std::function<void(Section&)>;

  /// Parses `text`, and calls `reader` on its top table.
  static void read(std::string_view text, const std::string& file_name, const Reader& reader);

  /// The key `version`, which every stored format has.
  std::int64_t format_version(std::int64_t newest);

  /// With no `fallback`, the key is required.
  std::int64_t whole(std::string_view key, std::int64_t min, std::int64_t max,
                     std::optional<std::int64_t> fallback = {});
  double number(std::string_view key, double min, double max, std::optional<double> fallback = {});
  bool flag(std::string_view key, bool fallback);
  std::string text(std::string_view key, const std::optional<std::string>& fallback = {});
  std::size_t choice(std::string_view key, const std::vector<std::string_view>& choices,
                     std::optional<std::size_t> fallback = {});
  /// Empty if the key is absent.
  std::vector<std::int64_t> wholes(std::string_view key, std::int64_t min, std::int64_t max);
  std::vector<std::string> texts(std::string_view key);
  /// A single number counts as a list of one.
  std::vector<double> numbers(std::string_view key, double min, double max);

  /// Calls `reader` on the table `key` if it is there, or on each of the tables [[key]].
  void table(std::string_view key, const Reader& reader);
  void tables(std::string_view key, std::size_t limit, const Reader& reader);
  /// A first look at those tables, in which unknown keys pass.
  void peek_tables(std::string_view key, const Reader& reader);

  /// The keys as they are written, by their lines. It is for a table whose keys are data.
  [[nodiscard]] std::vector<std::string> keys() const;
  /// Whether `key` is there, and is not an empty list.
  [[nodiscard]] bool has_any(std::string_view key) const;
  [[nodiscard]] bool has(std::string_view key);
  /// "FILE:LINE: KEY", with the table's own line if the key is absent.
  [[nodiscard]] std::string place(std::string_view key) const;
  [[noreturn]] void reject(std::string_view key, std::string_view problem) const;

 private:
  struct State;
  explicit Section(State& state) : state_(state) {}

  State& state_;
};

}  // namespace fieldloom::sim
