// `fieldloom DEVICE --port PORT VERB [WORD...]`
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "fieldloom/serial_port.hpp"
#include "output.hpp"

namespace fieldloom::cli {

struct DeviceArguments {
  std::vector<std::string> words;
  std::string port;
  std::optional<int> baud;
  std::optional<int> address;
  double timeout_seconds = 0.05;
  bool echo = false;
  std::string rs485 = "automatic";
  bool high_speed_poll = false;
  std::string parity = "even";
  std::string lrc = "xor";
  bool lrc_skips_header = false;
  std::optional<int> reset_address;
  double reference_volts = 5;
  std::optional<double> seconds;
  std::optional<std::int64_t> count;
};

/// One run of a verb: its words, its port and its results.
class Call {
 public:
  Call(const DeviceArguments& given, bool as_json);

  /// Opens it on the first call, so that a mistake in the words is found first.
  SerialPort& port();
  [[nodiscard]] Patience patience() const;

  /// Prints "NAME = VALUE" at once, or keeps it for the JSON.
  void show(const std::string& name, const Json& value, const std::string& text = {});
  void show_bits(const std::string& name, std::uint64_t value, int bits = 8);
  /// Throws Error if there is none.
  void show_addresses(const std::vector<int>& addresses);
  void finish() const;

  /// For verbs that write CSV. begin_rows() makes Ctrl-C only end the rows.
  void begin_rows(std::string_view header);
  void add_row(std::chrono::nanoseconds time, const std::string& cells);
  bool wants_rows();

  const DeviceArguments& arguments;
  const std::span<const std::string> words;

 private:
  bool json_;
  Json results_ = Json::object();
  std::unique_ptr<SerialPort> port_;
  std::chrono::nanoseconds rows_began_{};
  std::chrono::nanoseconds flushed_at_{};
  std::int64_t rows_ = 0;
};

struct Verb {
  static constexpr std::size_t kAny = 99;

  const char* name;
  const char* form;
  const char* help;
  std::size_t fewest_words;
  std::size_t most_words;
  std::function<void(Call&)> run;
};
using Verbs = std::vector<Verb>;

const Verbs& pioc101_verbs();
const Verbs& scu20_verbs();
const Verbs& m300_verbs();
std::string describe_verbs(const Verbs& verbs);
int run_verb(const Verbs& verbs, const DeviceArguments& arguments, bool json);

/// A CLI that has only these commands. It reports errors itself.
int run_device_program(int argc, const char* const* argv) noexcept;

// These throw UsageError.
std::size_t parse_choice(std::string_view what, std::string_view word,
                         const std::vector<std::string_view>& choices);
/// Decimal, or hexadecimal after 0x or with `hex`.
std::uint32_t parse_up_to(std::string_view what, std::string_view word, std::uint32_t highest,
                          bool hex = false);
std::uint8_t parse_byte(std::string_view what, std::string_view word, bool hex = false);
std::pair<std::string, std::string> split_assignment(std::string_view word);

}  // namespace fieldloom::cli
