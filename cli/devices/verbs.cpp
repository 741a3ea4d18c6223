#include "devices/verbs.hpp"

#include <fmt/format.h>

#include "numbers.hpp"

namespace fieldloom::cli {

Call::Call(const DeviceArguments& given, bool as_json)
    : arguments(given), words(std::span(given.words).subspan(1)), json_(as_json) {
  if (!(given.timeout_seconds >= 0 && given.timeout_seconds <= 60)) {
    throw UsageError("--timeout takes 0 to 60 seconds");
  }
  if (!(given.seconds.value_or(0) >= 0) || given.count.value_or(0) < 0) {
    throw UsageError("--seconds and --count take 0 or more");
  }
}

SerialPort& Call::port() {
  if (!port_) {
    const auto direction = parse_choice("--rs485", arguments.rs485, {"automatic", "kernel", "rts"});
    port_ = SerialPort::open(arguments.port,
                             {static_cast<PortOptions::Direction>(direction), arguments.echo});
  }
  return *port_;
}

Patience Call::patience() const {
  return {std::chrono::nanoseconds(std::llround(1e9 * arguments.timeout_seconds))};
}

void Call::show(const std::string& name, const Json& value, const std::string& text) {
  results_[name] = value;
  if (!json_) fmt::print("{} = {}\n", name, text.empty() ? value.dump() : text);
}

void Call::show_bits(const std::string& name, std::uint64_t value, int bits) {
  show(name, value, hexadecimal(value, bits));
}

void Call::show_addresses(const std::vector<int>& addresses) {
  if (addresses.empty()) throw Error("no device answers: check the power, wiring and baud rate");
  show("addresses", addresses, fmt::format("{}", fmt::join(addresses, " ")));
}

void Call::finish() const {
  if (json_) print_json(results_);
  if (port_ && port_->damaged_echoes() != 0) {
    fmt::print(stderr, "fieldloom: the echo of {} requests was damaged: check the line\n",
               port_->damaged_echoes());
  }
}

void Call::begin_rows(std::string_view header) {
  if (json_) throw UsageError("this writes CSV, not JSON");
  catch_interrupts();
  rows_began_ = flushed_at_ = port().now();
  fmt::print("time_s,{}\n", header);
}

void Call::add_row(std::chrono::nanoseconds time, const std::string& cells) {
  ++rows_;
  const std::chrono::duration<double> seconds = time - rows_began_;
  std::fputs(fmt::format("{:.6f},{}\n", seconds.count(), cells).c_str(), stdout);
}

bool Call::wants_rows() {
  const auto now = port().now();
  if (now - flushed_at_ > std::chrono::milliseconds(100)) {
    flushed_at_ = now;
    std::fflush(stdout);
  }
  const std::chrono::duration<double> seconds = now - rows_began_;
  return !interrupted() && std::ferror(stdout) == 0 &&
         rows_ < arguments.count.value_or(rows_ + 1) &&
         (!arguments.seconds || seconds.count() < *arguments.seconds);
}

std::string describe_verbs(const Verbs& verbs) {
  std::string text = "Verbs:";
  for (const Verb& verb : verbs) {
    text += fmt::format("\n  {:<32}{}", fmt::format("{} {}", verb.name, verb.form), verb.help);
  }
  return text;
}

int run_verb(const Verbs& verbs, const DeviceArguments& arguments, bool json) {
  std::vector<std::string_view> names;
  for (const Verb& verb : verbs) names.emplace_back(verb.name);
  const Verb& verb = verbs[parse_choice("the verb", arguments.words.at(0), names)];
  Call call(arguments, json);
  if (call.words.size() < verb.fewest_words || call.words.size() > verb.most_words) {
    throw UsageError(fmt::format("expected: {} {}", verb.name, verb.form));
  }
  verb.run(call);
  call.finish();
  if (std::ferror(stdout) != 0) throw Error("cannot write the results");
  return 0;
}

std::size_t parse_choice(std::string_view what, std::string_view word,
                         const std::vector<std::string_view>& choices) {
  for (std::size_t i = 0; i < choices.size(); ++i) {
    if (detail::same_name(word, choices[i])) return i;
  }
  throw UsageError(fmt::format("{} is one of {}, not '{}'", what, fmt::join(choices, ", "), word));
}

std::uint32_t parse_up_to(std::string_view what, std::string_view word, std::uint32_t highest,
                          bool hex) {
  const auto value = parse_unsigned(word, hex);
  if (!value || *value > highest) {
    throw UsageError(fmt::format("{} is 0 to {} (0x{:X}), not '{}'", what, highest, highest, word));
  }
  return static_cast<std::uint32_t>(*value);
}

std::uint8_t parse_byte(std::string_view what, std::string_view word, bool hex) {
  return static_cast<std::uint8_t>(parse_up_to(what, word, 0xFF, hex));
}

std::pair<std::string, std::string> split_assignment(std::string_view word) {
  const std::size_t equals = word.find('=');
  if (equals == std::string_view::npos)
    throw UsageError(fmt::format("expected NAME=VALUE, not '{}'", word));
  return {detail::lower_case(word.substr(0, equals)), std::string(word.substr(equals + 1))};
}

}  // namespace fieldloom::cli
