// The names that users type. Nothing here opens what a name stands for.
#include <fmt/core.h>

#include "fieldloom/sim/simulation.hpp"
#include "ftdi/devices.hpp"
#include "fuzz/targets.hpp"
#include "link/addresses.hpp"
#include "points.hpp"

namespace fieldloom::fuzz {
namespace {

// Each of these reads a name, writes it again, and wants to read the same from that.

void check_udp(std::string_view text) {
  const auto address = detail::UdpAddress::parse(text);
  const auto again =
      detail::UdpAddress::parse(fmt::format("{}:{}", address.host.c_str(), address.port));
  require(
      text.starts_with(address.host) && again.host == address.host && again.port == address.port,
      "an address changes");
}

void check_serial(std::string_view text) {
  const auto address = detail::SerialAddress::parse(text);
  const auto again = detail::SerialAddress::parse(
      address.path.c_str() + (address.baud ? fmt::format("?baud={}", *address.baud) : ""));
  require(
      text.starts_with(address.path) && again.path == address.path && again.baud == address.baud,
      "a path changes");
}

void check_board_uart(std::string_view text) {
  const auto address = detail::BoardUartAddress::parse(text);
  const auto again =
      detail::BoardUartAddress::parse(fmt::format("uart{}@{}", address.uart, address.link));
  require(text.ends_with('@' + address.link) && again.uart == address.uart &&
              again.link == address.link,
          "a port changes");
}

void check_ftdi(std::string_view text) {
  const auto selector = detail::FtdiSelector::parse(text);
  const int interface = selector.interface.value_or(0);
  require(interface >= 0 && interface < 4, "an interface is beyond D");
  // A selector that dropped an option could match another machine's board.
  const int given = !!selector.serial + !!selector.description + !!selector.usb +
                    !!selector.interface + !!selector.baud;
  const auto commas = std::ranges::count(text, ',') - (text.ends_with(',') ? 1 : 0);
  require(given == (text.empty() ? 0 : commas + 1), "an option is lost");
}

// The first byte chooses the kind.
void run_addresses(Bytes input) {
  constexpr std::array kChecks{check_udp, check_serial, check_board_uart, check_ftdi};
  const auto check = kChecks.at(take_number(input) % kChecks.size());
  check(std::string(input.begin(), input.end()));
}

std::vector<std::string> usual_addresses() {
  return {"0board.invalid:27181", "1/dev/ttyUSB1?baud=3000000", "2uart1@sim:all",
          "3serial=FT%2C12,description=A b,usb=1:07,interface=B,baud=12000000"};
}

Board board_with_every_type() {
  BoardOptions options;
  for (auto& channel : std::span(options.channels).subspan(1)) channel.enabled = false;
  auto machine = sim::Simulation::from_text(R"(version = 1
    motionnet.node = [{address = 1}]
    [[remote]]
    channel = 0
    field = [{name = "in", direction = "input", bits = 32},
             {name = "out", direction = "output", bits = 16},
             {name = "volts", direction = "output", type = "signed", bits = 13, max = 10.0},
             {name = "count", direction = "output", type = "unsigned", bits = 7},
             {name = "gain", direction = "output", type = "float"},
             {name = "on", direction = "output", type = "boolean"}])");
  return Board(machine.link(), options);
}

// A name as `get` takes it, or NAME=VALUE. The board is never armed, and runs no cycle.
void run_points(Bytes input) {
  static Board board = board_with_every_type();
  const std::string text(input.begin(), input.end());
  if (text.find('=') != std::string::npos) return cli::prepare_assignment(board, text)();
  const cli::Reading reading = cli::find_input(board, text)();
  require(!reading.text.empty(), "a reading has no text");
}

std::vector<std::string> usual_points() {
  return {"0.in.31",     "encoder.5",   "node.1.0",  "0.Volts=-2.5e0", "0.out=0xFFFF", "0.out.3=on",
          "0.count=127", "0.gain=1e30", "0.on=true", "node.1.2=255",   "gpio.20=1"};
}

}  // namespace

const Target kAddresses{"addresses", run_addresses, usual_addresses};
const Target kPoints{"points", run_points, usual_points};

}  // namespace fieldloom::fuzz
