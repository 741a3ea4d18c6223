#include <algorithm>
#include <filesystem>

#include "fail.hpp"
#include "machine/machine.hpp"
#include "machine/mechanics_sections.hpp"
#include "machine/motionnet_sections.hpp"
#include "machine/remote_sections.hpp"
#include "machine/text_file.hpp"
#include "machine/uart_sections.hpp"

namespace fieldloom::sim {
namespace {

constexpr std::int64_t kFormatVersion = 2;
constexpr std::size_t kMaxMotors = 12;
constexpr std::size_t kMaxWires = 256;
constexpr std::size_t kMaxEvents = 4096;
constexpr double kLatestMs = 1e9;

Time read_ms(Section& section, std::string_view key) {
  return from_seconds(1e-3 * section.number(key, 0, kLatestMs, 0));
}

Machine::Card read_card(Section& section, std::size_t number) {
  Machine::Card card;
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

Machine::Axis read_motor(Section& section, const Machine& machine, std::int64_t version) {
  const auto number = std::ssize(machine.motors);
  Machine::Axis motor;
  MotorSpec& spec = motor.spec;
  spec.name = read_name(section, fmt::format("motor{}", number));
  motor.place = section.place("name");

  const std::string card =
      section.text("card", machine.cards.empty() ? "card0" : machine.cards[0].name.value);
  if (std::ranges::none_of(machine.cards, [&](const auto& each) {
        return detail::same_name(each.name.value, card);
      })) {
    section.reject("card", fmt::format("there is no card '{}'", card));
  }
  const std::int64_t axis = section.whole("axis", 0, 5, number % 6);
  motor.command = placed_text(section, "command", fmt::format("{}.aout{}", card, axis));
  motor.enable = placed_text(section, "enable", fmt::format("{}.ena{}", card, axis));
  motor.encoder = {fmt::format("{}.enc{}", card, axis), section.place("axis")};

  spec.drive = static_cast<MotorSpec::Drive>(section.choice("drive", {"velocity", "torque"}, 0));
  const auto read = [&](std::string_view key, double min, double max, double& value) {
    value = section.number(key, min, max, value);
  };
  read("turns_per_second_per_volt", -1e4, 1e4, spec.turns_per_second_per_volt);
  read("velocity_gain", 0, 1e6, spec.velocity_gain);
  read("torque_per_volt", -1e6, 1e6, spec.torque_per_volt);
  read("max_torque", 0, 1e6, spec.max_torque);
  read("inertia", 1e-9, 1e6, spec.inertia);
  read("viscous_friction", 0, 1e6, spec.viscous_friction);
  read("coulomb_friction", 0, 1e6, spec.coulomb_friction);
  if (has_new_key(section, "brake_torque", version))
    read("brake_torque", 0, 1e6, spec.brake_torque);
  spec.can_trip = version >= kMechanicsVersion;
  spec.counts_per_turn = read_counts_per_turn(section);
  spec.index_width = section.whole("index_width", 0, spec.counts_per_turn - 1, spec.index_width);
  // Real shafts never stand at quite the same angle.
  spec.start_turns =
      section.number("start_turns", -1e6, 1e6, 0.10003 + 0.07713 * static_cast<double>(number));
  return motor;
}

Machine::Change read_change(Section& section) {
  Machine::Change change;
  change.at = read_ms(section, "at_ms");
  if (section.has("for_ms")) change.duration = read_ms(section, "for_ms");
  change.signal = placed_text(section, "signal");
  change.value = {section.number("value", -1e300, 1e300, 1), section.place("value")};
  return change;
}

Machine::Fault read_fault(Section& section) {
  using Kind = LineFault::Kind;
  const Time at = read_ms(section, "at_ms");
  LineFault fault;
  fault.kind = static_cast<Kind>(
      section.choice("kind", {"flip_bits", "lose_byte", "lose_frame", "delay_byte", "extra_byte"}));
  fault.channel = static_cast<int>(section.whole("channel", 0, 7));
  fault.direction =
      static_cast<LineFault::Direction>(section.choice("direction", {"reply", "request"}, 0));
  const bool reply = fault.direction == LineFault::Direction::reply;
  fault.byte = static_cast<int>(section.whole("byte", reply ? LineFault::kLastByte : 0, 255, 0));
  if (fault.kind == Kind::flip_bits || fault.kind == Kind::extra_byte) {
    const int highest = fault.kind == Kind::flip_bits && reply ? 0x1FF : 0xFF;
    fault.value = static_cast<int>(section.whole("value", 0, highest, fault.value));
  }
  if (fault.kind == Kind::delay_byte) {
    fault.delay = std::chrono::nanoseconds(std::llround(1e3 * section.number("delay_us", 0, 1e7)));
  }
  fault.frames = static_cast<int>(section.whole("frames", 1, 1'000'000'000, 1));
  return {at, {fault, section.place("channel")}};
}

const char* usual_gateware(Section& top, const Machine& machine) {
  if (machine.uarts.empty()) return machine.nodes.empty() ? "one_7i77" : "motionnet";
  const bool more =
      !machine.nodes.empty() || top.has("card") || top.has("remote") || top.has("external");
  return more ? "all" : "uarts_only";
}

void read_machine(Section& top, Machine& machine) {
  if (!top.has("version"))
    top.reject("version", "this key is required: begin the file with version = 2");
  const std::int64_t version = top.whole("version", 1, 1'000'000);
  if (version > kFormatVersion) {
    top.reject("version", fmt::format("the file has format {}, and this Fieldloom reads up to {}",
                                      version, kFormatVersion));
  }
  machine.nodes = read_motionnet(top);
  top.tables("uart", 8, [&](Section& uart) {
    machine.uarts.push_back(read_uart(uart, machine.uarts.size(), version));
  });
  machine.gateware = placed_text(top, "gateware", usual_gateware(top, machine));
  top.tables("card", 2, [&](Section& card) {
    machine.cards.push_back(read_card(card, machine.cards.size()));
  });
  const int most_bits = detail::same_name(machine.gateware.value, "wide_serial") ? 224 : 96;
  top.tables("remote", 8, [&](Section& remote) {
    machine.remotes.push_back(read_remote(remote, version, most_bits));
  });
  top.tables("external", 8,
             [&](Section& external) { machine.externals.push_back(read_external(external)); });
  top.tables("motor", kMaxMotors, [&](Section& motor) {
    machine.motors.push_back(read_motor(motor, machine, version));
  });
  machine.mechanics = read_mechanics(top, version);
  top.tables("wire", kMaxWires, [&](Section& wire) {
    machine.wires.push_back(
        {placed_text(wire, "from"), placed_text(wire, "to"), wire.number("gain", -1e6, 1e6, 1)});
  });
  top.tables("set", kMaxEvents,
             [&](Section& change) { machine.changes.push_back(read_change(change)); });
  top.tables("fault", kMaxEvents,
             [&](Section& fault) { machine.faults.push_back(read_fault(fault)); });
}

}  // namespace

Machine parse_machine(std::string_view text, const std::string& file_name) {
  Machine machine;
  Section::read(decode_text(text, file_name), file_name,
                [&](Section& top) { read_machine(top, machine); });
  return machine;
}

Machine load_machine(std::string_view name_or_path) {
  if (name_or_path.empty() || detail::same_name(name_or_path, "7i77")) {
    return parse_machine(built_in_7i77(), "built-in 7i77");
  }
  if (detail::same_name(name_or_path, "motionnet64")) {
    return parse_machine(built_in_motionnet64(), "built-in motionnet64");
  }
  if (detail::same_name(name_or_path, "all")) return parse_machine(built_in_all(), "built-in all");
  if (detail::same_name(name_or_path, "icebreaker")) {
    Machine machine = load_machine("7i77");
    machine.gateware.value = "icebreaker";
    return machine;
  }
  const std::string path(name_or_path);
  if (std::error_code error; !std::filesystem::exists(path, error) && !error) {
    detail::fail(
        "there is no machine '{}': give a TOML file, or a built-in name: 7i77, all, icebreaker, "
        "motionnet64",
        path);
  }
  return parse_machine(read_file(path), path);
}

}  // namespace fieldloom::sim
