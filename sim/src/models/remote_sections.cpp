#include "models/remote_sections.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "machine/keys.hpp"
#include "models/lbp_remote.hpp"
#include "models/serial_channels.hpp"
#include "text.hpp"

namespace fieldloom::sim {
namespace {

constexpr double kLargestFloat = 3e38;

void check_text(const Section& section, std::string_view key, const std::string& text) {
  if (text.size() > RemoteSpec::kMaxText || text.find('\0') != std::string::npos) {
    section.reject(key, fmt::format("expected at most {} bytes and no NUL", RemoteSpec::kMaxText));
  }
}

/// The keys that fields and parameters share.
ItemSpec read_item(Section& section, const RemoteSpec& remote, bool is_parameter) {
  using enum DataType;
  constexpr std::array kTypes{bits,    unsigned_number, signed_number, floating,
                              boolean, encoder,         stream,        pad};
  std::vector<std::string_view> names{"bits",    "unsigned", "signed", "float",
                                      "boolean", "encoder",  "stream", "pad"};
  if (is_parameter) names.resize(4);

  ItemSpec item;
  item.type = kTypes[section.choice("type", names, is_parameter ? 1 : 0)];
  item.name = read_name(section, item.type == pad ? std::optional("pad") : std::nullopt, ".,=");
  auto taken = LbpRemote::standard_items(remote);
  taken.insert(taken.end(), remote.items.begin(), remote.items.end());
  for (const ItemSpec& other : taken) {
    if (item.type != pad && detail::same_name(other.name, item.name)) {
      section.reject("name", fmt::format("the remote already has a '{}'", other.name));
    }
  }
  if (remote.items.size() == RemoteSpec::kMaxItems) {
    section.reject("name",
                   fmt::format("the limit is {} fields and parameters", RemoteSpec::kMaxItems));
  }

  std::optional<std::int64_t> usual_bits;
  if (item.type == boolean) usual_bits = 1;
  if (item.type == floating) usual_bits = 32;
  item.bits = static_cast<int>(section.whole("bits", 1, 64, usual_bits));
  if (item.type == floating && item.bits != 32 && item.bits != 64) {
    section.reject("bits", "a float has 32 or 64 bits");
  }
  item.unit = section.text("unit", "none");
  check_text(section, "unit", item.unit);
  return item;
}

ItemSpec read_field(Section& section, const RemoteSpec& remote, int most_bits) {
  constexpr std::array kDirections{DataDirection::input, DataDirection::output,
                                   DataDirection::both};
  ItemSpec item = read_item(section, remote, false);
  item.direction = kDirections[section.choice("direction", {"input", "output", "both"})];
  const double largest = item.type == DataType::floating ? HUGE_VAL : kLargestFloat;
  item.max = section.number("max", -largest, largest, 0);
  item.min = section.number("min", -largest, item.max,
                            item.type == DataType::signed_number ? -item.max : 0);
  if (item.min > item.max) section.reject("max", "it is below min");
  for (const std::int64_t mode : section.wholes("modes", 0, std::ssize(remote.modes) - 1)) {
    item.modes |= static_cast<std::uint8_t>(1U << mode);
  }
  if (item.modes == 0) item.modes = kEveryMode;

  for (unsigned mode = 0; mode < remote.modes.size(); ++mode) {
    for (const auto way : {&ItemSpec::is_input, &ItemSpec::is_output}) {
      const auto share = [&](const ItemSpec& each) {
        return each.in_mode(mode) && (each.*way)() ? each.bits : 0;
      };
      int bits = share(item);
      for (const ItemSpec& other : remote.items) bits += share(other);
      if (bits > most_bits) {
        section.reject("bits", fmt::format("this makes {} bits one way in mode {}; the limit is {}",
                                           bits, mode, most_bits));
      }
    }
  }
  return item;
}

ItemSpec read_parameter(Section& section, const RemoteSpec& remote) {
  using enum DataType;
  ItemSpec item = read_item(section, remote, true);
  item.direction = section.flag("read_only", false) ? DataDirection::input : DataDirection::both;
  if (item.type == floating) {
    item.initial = item.encode(section.number("value", -kLargestFloat, kLargestFloat, 0));
  } else {
    const bool has_sign = item.type == signed_number;
    const auto highest = static_cast<std::int64_t>(
        (std::uint64_t{1} << std::min(item.bits - (has_sign ? 1 : 0), 63)) - 1);
    item.initial =
        static_cast<std::uint64_t>(section.whole("value", has_sign ? -highest - 1 : 0, highest, 0));
  }
  if (section.flag("nonvolatile", false)) {
    item.type = item.type == floating        ? nonvolatile_floating
                : item.type == signed_number ? nonvolatile_signed
                                             : nonvolatile_unsigned;
  }
  return item;
}

RemoteHabits read_habits(Section& section, std::int64_t version) {
  const auto has = [&](const char* key) {
    return has_new_key(section, key, version) && section.flag(key, false);
  };
  return {has("odd_addresses"), has("strict_reads"),       has("no_eeprom"),
          has("silent_writes"), has("modes_only_in_gtoc"), has("stale_addresses")};
}

void read_remote_settings(Section& section, RemoteSettings& settings) {
  settings.unit =
      static_cast<std::uint32_t>(section.whole("unit_number", 0, 0xFFFF'FFFF, settings.unit));
  const auto baud = section.whole("baud", kBaudRates.front(), kBaudRates.back(),
                                  kBaudRates[static_cast<std::size_t>(settings.baud_index)]);
  const auto* rate = std::ranges::find(kBaudRates, baud);
  if (rate == kBaudRates.end()) {
    section.reject("baud", fmt::format("expected one of {}", fmt::join(kBaudRates, ", ")));
  }
  settings.baud_index = static_cast<int>(rate - kBaudRates.begin());
  settings.watchdog_ms =
      static_cast<int>(section.whole("watchdog_ms", 0, 65535, settings.watchdog_ms));
  settings.setup_jumper = section.flag("setup_jumper", settings.setup_jumper);
  const auto microseconds = [&](std::string_view key, Time& time) {
    time = from_seconds(1e-6 * section.number(key, 0, 1e6, 1e6 * to_seconds(time)));
  };
  microseconds("reply_delay_us", settings.reply_delay);
  microseconds("clear_delay_us", settings.clear_delay);
}

SerialPart::Card read_card(Section& section, std::size_t number) {
  SerialPart::Card card;
  section.choice("type", {"7i77"}, 0);
  card.port = {static_cast<int>(section.whole("port", 0, 7, number)), section.place("port")};
  card.name = {read_name(section, fmt::format("card{}", card.port.value)), section.place("name")};
  card.field_volts = section.number("field_voltage", 0, 100, card.field_volts);
  card.encoder_delay = from_seconds(1e-9 * section.number("encoder_delay_ns", 0, 2000, 20));
  card.field_io.unit = 0x1200'0001U + static_cast<std::uint32_t>(card.port.value);
  card.analog.unit = 0x1100'0001U + static_cast<std::uint32_t>(card.port.value);
  section.table("field_io", [&](Section& inner) { read_remote_settings(inner, card.field_io); });
  section.table("analog", [&](Section& inner) { read_remote_settings(inner, card.analog); });
  return card;
}

/// `most_bits` is what the master transfers each way.
SerialPart::Remote read_remote(Section& section, std::int64_t version, int most_bits) {
  SerialPart::Remote remote;
  remote.channel = {static_cast<int>(section.whole("channel", 0, 7)), section.place("channel")};
  remote.name = {read_name(section, fmt::format("remote{}", remote.channel.value)),
                 section.place("name")};

  RemoteSpec& spec = remote.spec;
  spec.settings.unit = 0x1F00'0000U + static_cast<std::uint32_t>(remote.channel.value);
  read_remote_settings(section, spec.settings);
  if (has_new_key(section, "type", version)) {
    remote.type =
        static_cast<SerialPart::Remote::Type>(section.choice("type", {"generic", "8i20", "7i64"}));
  }
  if (remote.type != SerialPart::Remote::Type::generic) return remote;

  spec.name = section.text("model", "LBP0");
  if (spec.name.size() != 4) section.reject("model", "expected four letters, such as \"7I84\"");
  spec.modes = section.texts("modes");
  if (spec.modes.empty()) spec.modes = {"standard"};
  if (spec.modes.size() > RemoteSpec::kMaxModes) {
    section.reject("modes", fmt::format("the limit is {} modes", RemoteSpec::kMaxModes));
  }
  for (const std::string& mode : spec.modes) check_text(section, "modes", mode);
  spec.habits = read_habits(section, version);

  section.tables("field", RemoteSpec::kMaxItems,
                 [&](Section& field) { spec.items.push_back(read_field(field, spec, most_bits)); });
  section.tables("parameter", RemoteSpec::kMaxItems, [&](Section& parameter) {
    spec.items.push_back(read_parameter(parameter, spec));
  });
  return remote;
}

SerialPart::External read_external(Section& section) {
  const auto channel = static_cast<int>(section.whole("channel", 0, 7));
  ExternalSpec spec;
  spec.is_socket = section.has("socket");
  if (spec.is_socket == section.has("pty")) section.reject("pty", "give either pty or socket");
  const char* key = spec.is_socket ? "socket" : "pty";
  spec.path = section.text(key);
  if (spec.path.empty() || spec.path.find('\0') != std::string::npos)
    section.reject(key, "expected a path");
  spec.baud =
      static_cast<int>(section.whole("baud", kBaudRates.front(), kBaudRates.back(), spec.baud));
  spec.timeout =
      std::chrono::milliseconds(section.whole("timeout_ms", 1, 3'600'000, spec.timeout.count()));
  return {{channel, section.place("channel")}, {spec, section.place(key)}};
}

}  // namespace

std::unique_ptr<Part> read_sserial_part(Section& top, const Machine& machine) {
  auto part = std::make_unique<SerialPart>();
  top.tables("card", 2, [&](Section& section) {
    part->cards.push_back(read_card(section, part->cards.size()));
  });
  const std::optional<Card>& card = machine.gateware.value.card;
  if (card) part->port_width = card->port_width;
  const int most_bits = card && card->find("wide_sserial") != nullptr ? 224 : 96;
  top.tables("remote", 8, [&](Section& section) {
    part->remotes.push_back(read_remote(section, machine.version, most_bits));
  });
  top.tables("external", 8,
             [&](Section& section) { part->externals.push_back(read_external(section)); });
  return part;
}

void SerialPart::build(World& world) const { world.add<SerialChannels>(world, *this); }

}  // namespace fieldloom::sim
