#include "commands.hpp"
#include "hostmot2/registers.hpp"
#include "numbers.hpp"
#include "output.hpp"
#include "sserial/slot.hpp"

namespace fieldloom::cli {
namespace {

bool is_plain(const Field& parameter) {
  return !detail::is_signed(parameter.type) && !detail::is_floating(parameter.type);
}

void write(Parameters& parameters, const Field& parameter, const std::string& text, bool hex) {
  const auto raw = parse_unsigned(text, hex);
  const bool in_hex = hex || detail::lower_case(text).starts_with("0x");
  if (in_hex && !raw)
    throw UsageError(fmt::format("'{}' is not a hexadecimal number of up to 64 bits", text));
  if (raw && (in_hex || is_plain(parameter))) {
    parameters.set_raw(parameter.name, *raw);
  } else {
    parameters.set(parameter.name, parse_real(parameter.name, text));
  }
  if (parameter.nonvolatile())
    fmt::print(stderr, "Stored. It takes effect at the remote's next power-up.\n");
}

int access(Parameters& parameters, const ParamArguments& arguments, bool json) {
  std::span<const Field> chosen = parameters.list();
  if (!arguments.name.empty() || arguments.value) chosen = {&parameters.find(arguments.name), 1};
  if (arguments.value) {
    write(parameters, chosen[0], *arguments.value, arguments.hex);
    return 0;
  }

  bool all_read = true;
  Json values = Json::object();
  for (const Field& parameter : chosen) {
    if (parameter.bits > 64 && chosen.size() > 1) continue;
    std::uint64_t raw = 0;
    try {
      raw = parameters.get_raw(parameter.name);
    } catch (const detail::BoardError&) {
      throw;
    } catch (const Error& error) {
      // One that cannot be read does not hide the others.
      if (chosen.size() == 1) throw;
      fmt::print(stderr, "fieldloom: '{}': {}\n", parameter.name, error.what());
      all_read = false;
      continue;
    }
    Json& value = values[parameter.name] = raw;
    if (detail::is_signed(parameter.type)) value = detail::sign_extend(raw, parameter.bits);
    if (detail::is_floating(parameter.type)) value = detail::number_of(parameter, raw);
    if (json) continue;
    fmt::print("{} = {}{}\n", parameter.name,
               arguments.hex ? hexadecimal(raw, parameter.bits) : value.dump(),
               parameter.max > parameter.min ? "" : unit_suffix(parameter));
  }
  if (json) print_json(values);
  return all_read ? 0 : 1;
}

}  // namespace

int param(const Target& target, const ParamArguments& arguments, bool json) {
  if (!arguments.tty.empty()) {
    return access(*Parameters::open_tty(arguments.tty, target.baud.value_or(kSetupBaud)), arguments,
                  json);
  }
  const int channel = arguments.channel.value_or(0);
  Target only_this = target;
  only_this.channels = {channel};
  Board board = only_this.open();
  return access(board.smart_serial().remote(channel).parameters(), arguments, json);
}

}  // namespace fieldloom::cli
