#include "commands.hpp"
#include "output.hpp"

namespace fieldloom::cli {
namespace {

std::string type_name(Field::Type type) {
  using enum Field::Type;
  constexpr std::array<std::pair<Field::Type, const char*>, 13> kNames{
      {{pad, "pad"},
       {bits, "bits"},
       {unsigned_number, "unsigned"},
       {signed_number, "signed"},
       {nonvolatile_unsigned, "unsigned"},
       {nonvolatile_signed, "signed"},
       {stream, "stream"},
       {boolean, "boolean"},
       {encoder, "encoder"},
       {floating, "float"},
       {nonvolatile_floating, "float"},
       {encoder_high, "encoder_high"},
       {encoder_low, "encoder_low"}}};
  for (const auto& [known, name] : kNames) {
    if (known == type) return name;
  }
  return hexadecimal(static_cast<std::uint8_t>(type), 8);
}

const char* direction_name(Field::Direction direction) {
  if (direction == Field::Direction::input) return "input";
  return direction == Field::Direction::output ? "output" : "both";
}

Json describe(std::span<const Field> fields) {
  Json list = Json::array();
  for (const Field& field : fields) {
    list.push_back({{"name", field.name},
                    {"direction", direction_name(field.direction)},
                    {"type", type_name(field.type)},
                    {"bits", field.bits},
                    {"min", field.min},
                    {"max", field.max},
                    {"unit", field.unit},
                    {"nonvolatile", field.nonvolatile()}});
  }
  return list;
}

Json describe(Board& board) {
  const BoardInfo& info = board.info();
  Json result{{"name", info.name},
              {"idrom_name", info.idrom_name},
              {"ports", info.ports},
              {"port_width", info.port_width},
              {"watchdog_bitten", board.watchdog_bitten()},
              {"modules", Json::array()},
              {"pins", Json::array()},
              {"remotes", Json::array()},
              {"problems", board.smart_serial().problems()}};
  for (const ModuleInfo& module : info.modules) {
    result["modules"].push_back({{"name", module.name()},
                                 {"tag", module.tag},
                                 {"version", module.version},
                                 {"instances", module.instances},
                                 {"base", module.base},
                                 {"clock_hz", module.clock_hz}});
  }
  for (const PinInfo& pin : info.pins) result["pins"].push_back(pin.name());
  for (Remote* remote : board.smart_serial().remotes()) {
    const RemoteInfo& about = remote->info();
    result["remotes"].push_back({{"channel", about.channel},
                                 {"name", about.name},
                                 {"unit", about.unit},
                                 {"hardware_mode", about.hardware_mode},
                                 {"software_mode", about.software_mode},
                                 {"status", remote->status().message()},
                                 {"process_data", describe(about.process_data)},
                                 {"parameters", describe(remote->parameters().list())}});
  }
  return result;
}

void print(Remote& remote) {
  const RemoteInfo& about = remote.info();
  fmt::print("\nChannel {}: {}, unit {}{}: {}\n", about.channel, about.name,
             hexadecimal(about.unit, 32),
             about.software_mode.empty() ? "" : ", mode " + about.software_mode,
             remote.status().message());
  for (const Field& field : about.process_data) {
    if (field.type == Field::Type::pad) continue;
    const std::string range = field.max != field.min ? fmt::format(", {:g} to {:g}{}", field.min,
                                                                   field.max, unit_suffix(field))
                                                     : "";
    fmt::print("  {:<14} {:<6} {:>2}-bit {}{}\n", field.name, direction_name(field.direction),
               field.bits, type_name(field.type), range);
  }
}

}  // namespace

int info(const Target& target, bool json) {
  Board board = target.open();
  if (json) {
    print_json(describe(board));
    return 0;
  }
  const BoardInfo& about = board.info();
  fmt::print("Board {} ({}): {} ports of {} pins{}\n\nModules\n", about.name, about.idrom_name,
             about.ports, about.port_width,
             board.watchdog_bitten() ? "; its watchdog has bitten" : "");
  for (const ModuleInfo& module : about.modules) {
    fmt::print("  {:<14} x{:<2} version {} at 0x{:04X}, {:g} MHz\n", module.name(),
               module.instances, module.version, module.base, module.clock_hz / 1e6);
  }
  fmt::print("\nPins (the others are plain GPIO)\n");
  for (std::size_t i = 0; i < about.pins.size(); ++i) {
    if (about.pins[i].tag != 0) fmt::print("  {:>2} {}\n", i, about.pins[i].name());
  }
  for (Remote* remote : board.smart_serial().remotes()) print(*remote);
  return 0;
}

}  // namespace fieldloom::cli
