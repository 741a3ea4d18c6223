#include "fieldloom/scu20.hpp"

#include <fmt/format.h>

#include "devices/verbs.hpp"
#include "usage.hpp"

namespace fieldloom::cli {
namespace {

Scu20Settings scu_settings(const Call& call) {
  const DeviceArguments& given = call.arguments;
  Scu20Settings settings;
  settings.baud = given.baud.value_or(settings.baud);
  settings.parity = static_cast<SerialFormat::Parity>(
      parse_choice("--parity", given.parity, {"none", "even", "odd"}));
  settings.lrc = static_cast<Scu20Settings::Lrc>(
      parse_choice("--lrc", given.lrc, {"xor", "sum", "negated_sum"}));
  settings.lrc_covers_header = !given.lrc_skips_header;
  if (given.reset_address)
    settings.reset_address = parse_byte("--reset-address", std::to_string(*given.reset_address));
  settings.patience = call.patience();
  return settings;
}

Scu20 open_scu(Call& call) {
  const Scu20Settings settings = scu_settings(call);
  return {call.port(), call.arguments.address.value_or(1), settings};
}

Scu20::Port parse_scu_port(std::string_view word) {
  return static_cast<Scu20::Port>(parse_choice("a port", word, {"0", "4", "5"}));
}

void show_scu_port(Call& call, Scu20::Port port, std::uint8_t value) {
  call.show_bits(fmt::format("port{}", "045"[static_cast<int>(port)]), value);
}

void scu_read(Call& call) {
  if (!call.words.empty()) {
    const Scu20::Port port = parse_scu_port(call.words[0]);
    if (call.words.size() == 1) return show_scu_port(call, port, open_scu(call).read(port));
    const std::uint8_t mask = parse_byte("the mask", call.words[1]);
    return show_scu_port(call, port, open_scu(call).read_masked(port, mask));
  }
  int port = 0;
  for (const std::uint8_t value : open_scu(call).read())
    show_scu_port(call, static_cast<Scu20::Port>(port++), value);
}

/// With no logic it loads the values.
std::function<void(Call&)> scu_write(std::optional<Scu20::Logic> logic) {
  return [logic](Call& call) {
    std::vector<std::pair<Scu20::Port, std::uint8_t>> values;
    for (const std::string& word : call.words) {
      const auto [name, value] = split_assignment(word);
      values.emplace_back(parse_scu_port(name), parse_byte("a port's value", value));
    }
    Scu20 device = open_scu(call);
    for (const auto& [port, value] : values) {
      show_scu_port(call, port,
                    logic ? device.combine(*logic, port, value) : device.write(port, value));
    }
  };
}

void scu_directions(Call& call) {
  Scu20::Ports outputs{};
  for (std::size_t i = 0; i < outputs.size(); ++i)
    outputs[i] = parse_byte("a direction", call.words[i]);
  open_scu(call).set_directions(outputs);
}

void scu_bit(Call& call) {
  const std::size_t action =
      parse_choice("the action", call.words[0], {"clear", "set", "toggle", "test"});
  const auto bit = static_cast<int>(parse_up_to("the bit", call.words[1], 23));
  Scu20 device = open_scu(call);
  if (action < 2) device.set_bit(bit, action == 1);
  call.show(fmt::format("bit{}", bit),
            int{action == 2 ? device.toggle_bit(bit) : device.test_bit(bit)});
}

void scu_raw(Call& call) {
  std::vector<std::uint8_t> bytes;
  for (const std::string& word : call.words) bytes.push_back(parse_byte("a byte", word, true));
  const auto reply = open_scu(call).call({bytes[0]}, std::span(bytes).subspan(1));
  call.show("reply", reply, fmt::format("{:02X}", fmt::join(reply, " ")));
}

void scu_reset(Call& call) {
  const std::uint8_t code = parse_byte("the code", call.words[0], true);
  if (!call.arguments.reset_address) throw UsageError("reset needs --reset-address");
  Scu20::reset_network(call.port(), scu_settings(call), code);
}

void scu_scan(Call& call) {
  const int first = call.words.empty() ? 0 : parse_byte("the first address", call.words[0]);
  const int last = call.words.size() < 2 ? 255 : parse_byte("the last address", call.words[1]);
  call.show_addresses(Scu20::scan(call.port(), scu_settings(call), first, last));
}

}  // namespace

const Verbs& scu20_verbs() {
  using enum Scu20::Logic;
  static const Verbs kVerbs{
      {"scan", "[FIRST [LAST]]", "List the addresses that answer", 0, 2, scu_scan},
      {"directions", "PORT0 PORT4 PORT5", "A bit that is 1 is an output", 3, 3, scu_directions},
      {"read", "[PORT [MASK]]", "Read port 0, 4 or 5; by default all. A 1 is a low pin", 0, 2,
       scu_read},
      {"write", "PORT=VALUE...", "Load ports, and show their pins", 1, 3, scu_write({})},
      {"and", "PORT=VALUE...", "Read, combine and load", 1, 3, scu_write(bit_and)},
      {"or", "PORT=VALUE...", "The same", 1, 3, scu_write(bit_or)},
      {"xor", "PORT=VALUE...", "The same", 1, 3, scu_write(bit_xor)},
      {"bit", "set|clear|toggle|test BIT", "Bits 0 to 23", 2, 2, scu_bit},
      {"raw", "CODE [BYTE...]", "Send any command, in hexadecimal", 1, 65, scu_raw},
      {"reset", "CODE", "Send that code to --reset-address", 1, 1, scu_reset}};
  return kVerbs;
}

}  // namespace fieldloom::cli
