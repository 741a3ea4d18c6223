#include "devices/uart_sections.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "machine/keys.hpp"
#include "world.hpp"

namespace fieldloom::sim {
namespace {

constexpr std::size_t kMaxDevices = 256;
constexpr std::size_t kMaxCommands = 64;
constexpr std::int64_t kMaxCommandData = 64;

DeviceSpec::Command read_scu_command(Section& section) {
  DeviceSpec::Command command;
  command.code = static_cast<std::uint8_t>(section.whole("code", 0x10, 0xFF));
  if (command.code == 0x1E) section.reject("code", "the model has this command already");
  command.takes = static_cast<std::size_t>(section.whole("takes", 0, kMaxCommandData, 0));
  const auto reply = section.wholes("reply", 0, 0xFF);
  if (std::ssize(reply) > kMaxCommandData) {
    section.reject("reply", fmt::format("the limit is {} bytes", kMaxCommandData));
  }
  command.reply.assign(reply.begin(), reply.end());
  if (section.has("nak")) command.nak = section.choice("nak", {"nak0", "nak3"}) == 0 ? 0xFB : 0xFE;
  return command;
}

void read_scu_keys(Section& section, DeviceSpec& spec) {
  spec.parity =
      static_cast<DeviceSpec::Parity>(section.choice("parity", {"none", "even", "odd"}, 1));
  spec.lrc = static_cast<DeviceSpec::Lrc>(section.choice("lrc", {"xor", "sum", "negated_sum"}, 0));
  spec.lrc_covers_header = section.flag("lrc_covers_header", true);
  if (section.has("reset_address")) spec.reset_address = section.whole("reset_address", 0, 255);
  spec.strapped_address = section.flag("strapped_address", false);
  section.tables("command", kMaxCommands,
                 [&](Section& command) { spec.commands.push_back(read_scu_command(command)); });
}

void read_devices(Section& section, std::vector<Placed<DeviceSpec>>& devices,
                  std::int64_t version) {
  using enum DeviceSpec::Type;
  DeviceSpec spec = DeviceSpec::usual(
      static_cast<DeviceSpec::Type>(section.choice("type", DeviceSpec::type_names())));
  if (!devices.empty() && (spec.type == m300 || devices[0].value.type == m300)) {
    section.reject("type", "a 232M300 needs a UART of its own");
  }
  spec.baud = static_cast<int>(section.whole("baud", 1, 1'000'000'000, spec.baud));
  if (std::ranges::count(spec.bauds(), spec.baud) == 0) {
    section.reject("baud", fmt::format("expected one of {}", fmt::join(spec.bauds(), ", ")));
  }
  if (section.has("reply_delay_us")) {
    spec.reply_delay = from_seconds(1e-6 * section.number("reply_delay_us", 0, 1e7));
  }
  std::int64_t count = 1;
  if (spec.type == m300) {
    spec.banner = section.flag("banner", true);
    spec.later_firmware = has_new_key(section, "firmware", version) &&
                          section.choice("firmware", DeviceSpec::firmware_names()) == 1;
  } else {
    spec.address = static_cast<int>(section.whole("address", 0, spec.last_address(), spec.address));
    count = section.whole("count", 1, spec.last_address() + 1 - spec.address, 1);
  }
  if (count > 1 && section.has("name"))
    section.reject("name", "several devices cannot share a name");
  if (devices.size() + static_cast<std::size_t>(count) > kMaxDevices) {
    section.reject("count", fmt::format("a UART has at most {} devices", kMaxDevices));
  }
  if (spec.type == scu20) read_scu_keys(section, spec);
  if (spec.type == pioc101) {
    spec.high_speed_poll = section.flag("high_speed_poll", false);
    for (const auto port : section.wholes("input_only_ports", 0, 3))
      spec.input_only_ports |= 1U << port;
  }
  for (; count > 0; --count, ++spec.address) {
    spec.name = read_name(section, spec.usual_name());
    devices.push_back({spec, section.place("name")});
  }
}

/// `position` is its place in the file.
LineSpec read_uart(Section& section, std::size_t position, std::int64_t version) {
  LineSpec uart;
  uart.number = {static_cast<int>(section.whole("number", 0, 7, position)),
                 section.place("number")};
  uart.echo = section.flag("echo", false);
  section.tables("device", kMaxDevices,
                 [&](Section& device) { read_devices(device, uart.devices, version); });
  if (uart.echo && !uart.devices.empty() && uart.devices[0].value.type == DeviceSpec::Type::m300) {
    section.reject("echo", "a 232M300 is on RS-232, which has no echo");
  }
  return uart;
}

void connect_line(World& world, const LineSpec& line) {
  const auto& [number, place] = line.number;
  Fpga& fpga = world.fpga();
  const auto pins = fpga.uart_pins(number);
  if (!pins) detail::fail("{}: this gateware has no UART {}", place, number);
  if (world.is_taken(pins->tx)) detail::fail("{}: UART {} already has a cable", place, number);
  DeviceCable& cable = world.add<DeviceLine>(world.scheduler(), world.signals(), line).cable;
  cable.listen_as_host([&fpga, rx = pins->rx](bool level) { fpga.drive(rx, level); });
  world.take(pins->rx);
  for (const int pin : {pins->tx, pins->tx_enable.value_or(pins->tx)}) {
    fpga.watch(pin, [&fpga, &cable, own = *pins] {
      cable.drive_from_host(fpga.level(own.tx), !own.tx_enable || !fpga.level(*own.tx_enable));
    });
    world.take(pin);
  }
}

}  // namespace

std::unique_ptr<Part> read_uart_part(Section& top, const Machine& machine) {
  auto part = std::make_unique<UartPart>();
  top.tables("uart", 8, [&](Section& section) {
    part->lines.push_back(read_uart(section, part->lines.size(), machine.version));
  });
  return part;
}

void UartPart::build(World& world) const {
  for (const LineSpec& line : lines) connect_line(world, line);
}

}  // namespace fieldloom::sim
