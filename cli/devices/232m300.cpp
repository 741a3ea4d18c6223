#include "fieldloom/232m300.hpp"

#include "devices/verbs.hpp"
#include "numbers.hpp"

namespace fieldloom::cli {
namespace {

using Step = std::function<void(M300&)>;

M300 open_m300(Call& call, std::optional<int> baud = {}) {
  return M300(call.port(), {baud.value_or(call.arguments.baud.value_or(M300Settings().baud)),
                            call.arguments.reference_volts, call.patience()});
}

std::string name_of(const M300::Analog& input) {
  return fmt::format("{}{}{}", input.bipolar ? "bip" : "ain", input.plus,
                     input.minus ? fmt::format("-{}", *input.minus) : "");
}

std::optional<M300::Analog> find_analog(std::string_view name) {
  for (int i = 0; i < 32; ++i) {
    const M300::Analog input{i % 8, i / 8 % 2 != 0 ? std::optional(i % 8 ^ 1) : std::nullopt,
                             i >= 16};
    if (detail::same_name(name, name_of(input))) return input;
  }
  return std::nullopt;
}

Step reading_step(Call& call, const std::string& word) {
  const std::string name = detail::lower_case(word);
  if (const auto input = find_analog(name)) {
    return [&call, name, input](M300& device) {
      const double volts = device.volts(*input);
      call.show(name, volts, fmt::format("{:.4f} V", volts));
    };
  }
  if (name.starts_with("ma")) {
    return [&call, name, channel = parse_up_to("a channel", name.substr(2), 7)](M300& device) {
      const double current = device.milliamps(static_cast<int>(channel));
      call.show(name, current, fmt::format("{:.3f} mA", current));
    };
  }
  if (name == "digital")
    return [&call](M300& device) { call.show_bits("digital", device.digital(), 16); };
  if (name == "directions")
    return [&call](M300& device) { call.show_bits("directions", device.directions(), 16); };
  if (name == "counter") return [&call](M300& device) { call.show("counter", device.counter()); };
  if (name == "errors")
    return [&call](M300& device) { call.show("errors", device.receive_errors()); };
  throw UsageError(
      fmt::format("'{}' is none of digital, directions, counter, errors, ain0 to ain7, ain0-1, "
                  "bip0, bip0-1, ma0",
                  word));
}

Step writing_step(Call& call, const std::string& word) {
  enum Name : std::size_t { kDigital, kDirections, kCounter, kErrors, kPwm, kOutput0 };
  const auto [name, value] = split_assignment(word);
  const std::size_t choice = parse_choice(
      "a name", name, {"digital", "directions", "counter", "errors", "pwm", "aout0", "aout1"});
  if (choice <= kDirections) {
    return [choice,
            bits = static_cast<std::uint16_t>(parse_up_to(name, value, 0xFFFF))](M300& device) {
      choice == kDigital ? device.set_digital(bits) : device.set_directions(bits);
    };
  }
  if (choice <= kErrors) {
    if (value != "0") throw UsageError(fmt::format("{} can only be set to 0", name));
    return choice == kCounter ? &M300::clear_counter : &M300::clear_receive_errors;
  }
  if (choice >= kOutput0) {
    return [&call, name = name, output = static_cast<int>(choice - kOutput0),
            volts = parse_real(name, value)](M300& device) {
      const double set = device.set_volts(output, volts);
      call.show(name, set, fmt::format("{:.4f} V", set));
    };
  }
  if (detail::same_name(value, "off")) return &M300::stop_pwm;
  const std::size_t colon = value.find(':');
  if (colon == std::string::npos)
    throw UsageError("pwm takes off or HERTZ:DUTY, such as 20000:0.25");
  const M300::Pwm wanted{parse_real(name, value.substr(0, colon)),
                         parse_real(name, value.substr(colon + 1))};
  return [&call, wanted](M300& device) {
    const M300::Pwm set = device.set_pwm(wanted);
    call.show("pwm_hertz", set.hertz, fmt::format("{:.0f}", set.hertz));
    call.show("pwm_duty", set.duty, fmt::format("{:.4f}", set.duty));
  };
}

Step setting_step(Call& call, const std::string& word) {
  const auto names = M300::setting_names();
  const std::size_t equals = word.find('=');
  const std::string& name =
      names[parse_choice("a setting", word.substr(0, equals), {names.begin(), names.end()})];
  std::optional<int> value;
  if (equals != std::string::npos) value = parse_up_to(name, word.substr(equals + 1), 0xFFFF);
  return [&call, name, value](M300& device) {
    if (value) device.set_setting(name, *value);
    call.show(name, device.setting(name));
  };
}

/// Every word is parsed before the first is acted on.
std::function<void(Call&)> for_each_word(Step (*parse)(Call&, const std::string&),
                                         const std::vector<std::string>& by_default) {
  return [parse, by_default](Call& call) {
    std::vector<Step> steps;
    for (const std::string& word : call.words.empty() ? by_default : call.words)
      steps.push_back(parse(call, word));
    M300 device = open_m300(call);
    for (const Step& step : steps) step(device);
  };
}

void m300_scan(Call& call) {
  for (const int baud : {115200, 57600, 19200, 9600}) {
    try {
      const std::string version = open_m300(call, baud).version();
      call.show("baud", baud);
      return call.show("version", version, version);
    } catch (const DeviceError& error) {
      if (error.code() == DeviceError::Code::port_lost) throw;
    }
  }
  throw Error("no 232M300 answers at any baud rate: check its power and wiring");
}

std::string cells_of(const M300::Sample& sample) {
  using enum M300::Sample::Kind;
  if (sample.kind == analog)
    return fmt::format("{},{},{:.4f}", name_of(sample.input), sample.value, sample.volts);
  if (sample.kind == lost || sample.kind == reset)
    return sample.kind == lost ? "lost,," : "reset,,";
  return fmt::format("{},{},", sample.kind == digital ? "digital" : "counter", sample.value);
}

/// With no round it only listens.
void write_samples(Call& call, const std::optional<M300::Round>& round) {
  using namespace std::chrono_literals;
  M300 device = open_m300(call);
  call.begin_rows("name,raw,volts");
  if (round) device.start_stream(*round);
  std::int64_t gaps = 0;
  for (int silent = 0; call.wants_rows();) {
    const auto sample = device.next_sample(100ms);
    silent = sample || !round ? 0 : silent + 1;
    if (silent == 20) throw Error("232M300: the stream has been silent for 2 s");
    if (!sample) continue;
    call.add_row(sample->time, cells_of(*sample));
    if (sample->kind >= M300::Sample::Kind::lost) ++gaps;
    if (round && sample->kind == M300::Sample::Kind::reset) device.start_stream(*round);
  }
  if (round) device.stop_stream();
  if (gaps != 0)
    throw Error(fmt::format("samples are missing at {} rows, named lost or reset", gaps));
}

void m300_stream(Call& call) {
  M300::Round round;
  for (const std::string& word : call.words) {
    if (const auto input = find_analog(word)) {
      round.analog.push_back(*input);
    } else {
      (parse_choice("a name that is no analog input", word, {"digital", "counter"}) == 0
           ? round.digital
           : round.counter) = true;
    }
  }
  if (round.analog.size() > 8) throw UsageError("a stream has up to 8 analog inputs");
  write_samples(call, round);
}

}  // namespace

const Verbs& m300_verbs() {
  static const Verbs kVerbs{
      {"scan", "", "Find the module's baud rate and version", 0, 0, m300_scan},
      {"read", "[NAME...]", "digital, directions, counter, errors, ain0, ain0-1, bip0, bip0-1, ma0",
       0, Verb::kAny,
       for_each_word(reading_step, {"digital", "counter", "ain0", "ain1", "ain2", "ain3", "ain4",
                                    "ain5", "ain6", "ain7"})},
      {"write", "NAME=VALUE...",
       "digital, directions, aout0, aout1, pwm=HERTZ:DUTY|off, counter=0, errors=0", 1, Verb::kAny,
       for_each_word(writing_step, {})},
      {"settings", "[NAME[=VALUE]...]", "Read and write the EEPROM; most apply after a reset", 0,
       Verb::kAny, for_each_word(setting_step, M300::setting_names())},
      {"reset", "", "Restart the module", 0, 0, [](Call& call) { open_m300(call).reset(); }},
      {"stream", "NAME...", "Stream analog inputs, digital and counter as CSV", 1, 10, m300_stream},
      {"listen", "", "Write the timed or change-of-state updates as CSV", 0, 0,
       [](Call& call) { write_samples(call, {}); }}};
  return kVerbs;
}

}  // namespace fieldloom::cli
