// A program that uses each part of the public API as release e807bed had it. It builds and passes
// on that release, and what it calls must never be edited.
#include <cmath>
#include <iostream>

#include "fieldloom/232m300.hpp"
#include "fieldloom/board.hpp"
#include "fieldloom/pioc101.hpp"
#include "fieldloom/scu20.hpp"
#include "fieldloom/sim/simulation.hpp"

namespace {

using namespace std::chrono_literals;
using namespace fieldloom;

// Programs store and send these numbers.
static_assert([] {
  using enum Status::Code;
  int number = 0;
  for (const Status::Code code : {ok,
                                  link_timeout,
                                  link_failed,
                                  watchdog_bite,
                                  cycle_too_short,
                                  serial_error,
                                  remote_fault,
                                  remote_stopped,
                                  remote_restarting,
                                  remote_changed,
                                  bad_output,
                                  quadrature_error,
                                  encoder_overrun,
                                  encoder_mirror,
                                  motionnet_stopped,
                                  node_lost,
                                  node_excluded,
                                  node_joining,
                                  not_armed,
                                  message_unfit,
                                  message_pending,
                                  message_not_sent,
                                  message_refused,
                                  message_unanswered,
                                  message_unconfirmed}) {
    if (static_cast<int>(code) != number++) return false;
  }
  return true;
}());

void require(bool holds, const char* what) {
  if (!holds) throw std::runtime_error(what);
}

void run_cycles(Board& board, int count) {
  for (int i = 0; i < count; ++i) {
    board.wait_next(1ms);
    const Status status = board.exchange(2ms);
    require(static_cast<bool>(status), status.message().c_str());
  }
}

void use_the_card(sim::Simulation& machine, Board& board) {
  require(board.info().name == "7I92" && board.info().modules.at(2).name() == "muxed encoder" &&
              board.info().pins.at(6).name() == "channel 0 RX",
          "the board's information");
  Remote& field_io = board.smart_serial().remote(0);
  require(field_io.parameters().get("NVWatchDogTimeout") == 50, "a parameter");
  board.gpio(20).configure(Gpio::Mode::open_drain);
  board.encoder(0).configure({.long_filter = true});
  machine.set("card0.input20", 24);

  board.arm(5ms);
  board.set_leds(3);
  board.gpio(20).set(true);
  field_io.output("output").set_bit(2, true);
  Remote& drives = *board.smart_serial().remotes()[1];
  drives.output("analogena").set_raw(1);
  drives.output("analogout0").set(2);
  run_cycles(board, 15);
  require(field_io.input("input").bit(20) && machine.get("card0.output2") == 24, "field I/O");
  require(std::abs(field_io.input("fieldvoltage").get() - 24) < 0.2, "a remote's mode");
  require(!board.gpio(20).get() && machine.get("board.leds") == 3, "GPIO and LEDs");
  require(board.encoder(0).position() > 0 && board.encoder(0).velocity() > 0, "an encoder");
}

void use_motionnet(Board& board) {
  Motionnet& bus = board.motionnet();
  bus.node(1).set_ports(0xBEEF'0000);
  run_cycles(board, 3);
  require(bus.nodes().size() == 3 && bus.node(1).ports() == 0xBEEF'BEEF, "a node's ports");
  require(bus.send(bus.node(1), std::array<std::uint16_t, 1>{}).code == Status::Code::message_unfit,
          "a message to an I/O node");
}

void use_a_bite(sim::Simulation& machine, Board& board) {
  machine.run_for(6ms);
  require(board.exchange().code == Status::Code::watchdog_bite && board.watchdog_bitten() &&
              !board.armed(),
          "a bite");
  board.disarm();
  require(machine.get("card0.ena0") == 0, "the end");
}

void use_the_devices(Board& board) {
  const auto pioc_port = board.uart(0);
  Pioc101 pioc(*pioc_port, 0);
  pioc.initialise(0b0001);
  pioc.output({.ports = {0x5A}});
  require(pioc.input(0b0010).ports[1] == 0x5A, "the PIOC-101");

  const auto scu_port = board.uart(1);
  Scu20 scu(*scu_port, 1);
  scu.set_directions({0x00, 0xFF, 0x00});
  require(scu.write(Scu20::Port::p4, 0x33) == 0x33, "the SCU20");

  const auto m300_port = board.uart(2, PortOptions{});
  require(std::abs(M300(*m300_port).volts({.plus = 1}) - 2.5) < 0.01, "the 232M300");
}

}  // namespace

int main() try {
  BoardOptions options;
  options.channels[0].mode = 2;
  sim::Simulation machine("all", {.register_seed = 7});
  Board board(machine.link(), options);
  use_the_card(machine, board);
  use_motionnet(board);
  use_a_bite(machine, board);
  use_the_devices(board);

  Board (*open)(std::string_view, const BoardOptions&) = &Board::open;
  require(open("sim:7i77", {}).encoder_count() == 6, "a link by its name");
  return 0;
} catch (const std::exception& error) {
  std::cerr << "failed: " << error.what() << '\n';
  return 1;
}
