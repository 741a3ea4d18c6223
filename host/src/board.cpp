#include "fieldloom/board.hpp"

#include <algorithm>
#include <utility>

#include "fail.hpp"
#include "first_of.hpp"
#include "hostmot2/encoders.hpp"
#include "hostmot2/idrom.hpp"
#include "hostmot2/io_ports.hpp"
#include "hostmot2/watchdog.hpp"
#include "motionnet/motionnet_centre.hpp"
#include "serial/board_uarts.hpp"
#include "sserial/serial_master.hpp"

namespace fieldloom {

using std::chrono::nanoseconds;

namespace {

constexpr nanoseconds kLongestCycleTimeout = std::chrono::milliseconds(100);

std::uint32_t reversed(std::uint32_t bits) {
  std::uint32_t result = 0;
  for (int i = 0; i < 32; ++i) result = result << 1 | (bits >> i & 1U);
  return result;
}

}  // namespace

class Board::State {
 public:
  State(std::unique_ptr<Link> opened, const BoardOptions& options)
      : link(std::move(opened)),
        registers(*link),
        info(detail::read_idrom(registers)),
        watchdog(registers, info),
        ports(registers, info, armed),
        serial(registers, info, options, armed),
        encoders(registers, info, options),
        uarts(std::make_shared<detail::BoardUarts>(link, info, watchdog.claim())),
        leds(detail::find_module(info, detail::kTagLed)) {
    if (watchdog.found_in_use() && options.watch_if_in_use) {
      displace();
      encoders.resume_watching();
      return;
    }
    watchdog.require_found_free();
    serial.reset();
    if (watchdog.bitten()) uarts->silence(registers);
    encoders.configure();
    reserve_pins();
    if (const ModuleInfo* centre = detail::find_module(info, detail::kTagMotionnet)) {
      motionnet.emplace(registers, *centre, options, armed);
    }
    serial.discover();
    reserve_pins();
    encoders.resume();
    // A remote that will not start is still there to be asked why; exchange() reports it.
    static_cast<void>(serial.start_all());
  }

  State(const State&) = delete;
  State& operator=(const State&) = delete;

  ~State() {
    if (watchdog.found_in_use() || !(unfinished || tripped || displaced)) return;
    try {
      disarm();
      if (!displaced) serial.stop_all();
    } catch (const std::exception&) {
      // The link is down, and the watchdog is still running.
      return;
    }
  }

  void reserve_pins() {
    ports.reserve([this](const PinInfo& pin) {
      return pin.tag == detail::kTagMuxedEncoder || pin.tag == detail::kTagMuxSelect ||
             pin.tag == detail::kTagUart || serial.uses(pin);
    });
    ports.drive_modules_only();
  }

  /// The quick way to "off", under the user's own watchdog. False if that has bitten.
  bool turn_outputs_off() {
    try {
      const detail::Watchdog::Petting petting(watchdog);
      ports.turn_off();
      serial.send_off();
      if (motionnet) motionnet->halt();
      return true;
    } catch (const detail::InUse&) {
      return false;
    }
  }

  /// Takes the board, and leaves every output off and the modules' pins driven. The watchdog then
  /// runs with a long time-out. Returns the first problem of a remote.
  Status take_and_switch_off() {
    armed = false;
    // If it is unfinished and not on, an earlier attempt broke off.
    if (unfinished && !pins_in_doubt) pins_in_doubt = !may_be_on || !turn_outputs_off();
    may_be_on = false;
    pins_in_doubt = watchdog.hold() || pins_in_doubt;
    unfinished = true;
    const detail::Watchdog::Petting petting(watchdog);

    if (pins_in_doubt) {
      // Whatever a module was in the middle of must not reach the pins.
      serial.reset();
      uarts->silence(registers);
      encoders.suspend();
    }
    if (motionnet) motionnet->halt();
    encoders.configure();
    ports.drive_modules_only();
    // The nodes may take long, and the remotes have not yet been told "off".
    if (pins_in_doubt && motionnet) static_cast<void>(serial.start_all());
    if (encoders.suspended()) encoders.resume();
    if (motionnet) motionnet->resume();
    // A remote with a fault ignores "off". A start clears the fault, or else leaves the remote to
    // its own watchdog.
    return serial.start_all();
  }

  /// The watchdog has been stopped or started, which clears a bite.
  void back_to_normal() {
    uarts->released = tripped = displaced = pins_in_doubt = false;
    cycle_timeout = kLongestCycleTimeout;
  }

  void release() {
    watchdog.stop();
    unfinished = false;
    back_to_normal();
  }

  void disarm() {
    if (watchdog.found_in_use()) return watch_again();
    // The first attempt also fails if this program stalls until the long time-out has run out.
    for (int attempt = 0; attempt < 2; ++attempt) {
      try {
        static_cast<void>(take_and_switch_off());
        return release();
      } catch (const detail::InUse&) {
        displace();
      }
    }
    watch_again();
  }

  void arm(nanoseconds timeout) {
    watchdog.check(timeout);
    if (watchdog.found_in_use()) {
      detail::fail("the board was in use when it was opened: to arm it, open it again");
    }
    try {
      if (const Status status = take_and_switch_off(); !status) {
        release();
        detail::fail("cannot arm the board: {}", status.message());
      }
      detail::Datagram drive;
      ports.add_drive_all(drive);
      may_be_on = true;
      watchdog.start(timeout, drive);
    } catch (const detail::InUse&) {
      displace();
      throw;
    }
    back_to_normal();
    armed = true;
    cycle_timeout = std::min(kLongestCycleTimeout, timeout / 2);
    period_end = link->now();
  }

  void trip() noexcept {
    armed = false;
    uarts->released = tripped = pins_in_doubt = true;
    encoders.suspend();
    if (motionnet) motionnet->give_up(Status::Code::watchdog_bite);
  }

  void displace() noexcept {
    displaced = pins_in_doubt = true;
    serial.displace();
    encoders.watch();
    if (motionnet) motionnet->give_up(Status::Code::in_use);
  }

  /// After a bite, the other program may have armed the board again.
  void watch_again() {
    if (!tripped || watchdog.bitten()) return;
    encoders.resume_watching();
    tripped = false;
  }

  void compose_cycle() noexcept {
    const bool writing = !tripped && !displaced;
    cycle.clear();
    watchdog.add_claim(cycle, armed);
    if (writing) serial.add_reads(cycle);
    encoders.add_reads(cycle);
    ports.add_reads(cycle);
    if (writing && motionnet) motionnet->add_reads(cycle);
    // Read last: if it has not bitten by now, all that was read before is good.
    watchdog.add_read(cycle);
    if (writing) {
      serial.add_writes(cycle);
      encoders.add_writes(cycle);
      if (armed) ports.add_writes(cycle);
      if (motionnet) motionnet->add_writes(cycle);
    }
    if (leds != nullptr && lit && !displaced) cycle.write(leds->base, reversed(*lit));
    // Last, so that all else happens as early as without them.
    if (writing) uarts->add(cycle);
  }

  LinkResult send_cycle(nanoseconds timeout) noexcept {
    if (!armed && !tripped && !displaced) {
      const LinkResult result = watchdog.look_ahead(*link, timeout);
      if (result != LinkResult::ok) return result;
      if (watchdog.refused()) displace();
    }
    compose_cycle();
    return cycle.send(*link, timeout);
  }

  Status exchange(nanoseconds timeout) noexcept {
    exchanged_at = link->now();
    if (const LinkResult result = send_cycle(timeout); result != LinkResult::ok) {
      uarts->lose_reply();
      return {result == LinkResult::timeout ? Status::Code::link_timeout
                                            : Status::Code::link_failed};
    }
    const bool was_bitten = watchdog.bitten();
    watchdog.take_reply(cycle, armed);
    ports.take_reply(cycle);
    // An armed board is refused only after a bite, even if another program has cleared that since.
    if ((watchdog.bitten() && !was_bitten) || (armed && watchdog.refused())) trip();
    if (watchdog.refused()) {
      uarts->lose_reply();
      if (!tripped && !displaced) displace();
    } else {
      uarts->take_reply(cycle);
      if (!displaced) lit.reset();
    }
    if (tripped) return {Status::Code::watchdog_bite};
    if (displaced) {
      static_cast<void>(encoders.take_reply(cycle, link->now()));
      return {Status::Code::in_use};
    }
    const Status remotes = serial.take_reply(cycle);
    const Status nodes =
        motionnet ? motionnet->take_reply(cycle, exchanged_at, link->now()) : Status{};
    return detail::first_of(detail::first_of(remotes, nodes),
                            encoders.take_reply(cycle, link->now()));
  }

  bool armed = false;
  bool tripped = false;        // an exchange has seen a bite
  bool displaced = false;      // another program has armed the board
  bool pins_in_doubt = false;  // a bite or another program may have changed what drives them
  bool may_be_on = false;      // outputs, under the user's watchdog
  bool unfinished = false;     // the board was taken, and has not been switched off and released
  std::shared_ptr<Link> link;
  detail::Registers registers;
  BoardInfo info;
  detail::Watchdog watchdog;
  detail::IoPorts ports;
  detail::SerialMaster serial;
  detail::Encoders encoders;
  std::optional<detail::MotionnetCentre> motionnet;
  std::shared_ptr<detail::BoardUarts> uarts;
  const ModuleInfo* leds;
  std::optional<std::uint32_t> lit;
  detail::Datagram cycle;
  nanoseconds cycle_timeout = kLongestCycleTimeout;
  nanoseconds period_end{};
  nanoseconds exchanged_at{};
};

Board Board::open(std::string_view uri, const BoardOptions& options) {
  return detail::naming_link(uri, [&] { return Board(Link::open(uri), options); });
}

Board::Board(std::unique_ptr<Link> link, const BoardOptions& options) {
  if (!link) detail::fail("a Board needs a link");
  state_ = std::make_unique<State>(std::move(link), options);
  state_->period_end = now();
}

Board::Board(Board&& other) noexcept = default;
Board& Board::operator=(Board&& other) noexcept = default;
Board::~Board() = default;

const BoardInfo& Board::info() const noexcept { return state_->info; }
SmartSerial& Board::smart_serial() noexcept { return state_->serial; }

Motionnet& Board::motionnet() {
  if (state_->watchdog.found_in_use()) {
    detail::fail("another program has armed the board, and finding its nodes would stop them");
  }
  if (!state_->motionnet) detail::fail("this board's gateware has no Motionnet centre");
  return *state_->motionnet;
}

int Board::encoder_count() const noexcept { return state_->encoders.count(); }
Encoder& Board::encoder(int index) { return state_->encoders.at(index); }
Gpio& Board::gpio(int pin) { return state_->ports.pin(pin); }

std::unique_ptr<SerialPort> Board::uart(int index, const PortOptions& options,
                                        std::function<void()> idle) {
  return state_->uarts->open(index, options, std::move(idle));
}

void Board::set_leds(std::uint32_t lit) noexcept { state_->lit = lit; }

void Board::arm(nanoseconds watchdog_timeout) { state_->arm(watchdog_timeout); }

void Board::disarm() { state_->disarm(); }

bool Board::armed() const noexcept { return state_->armed; }
bool Board::watchdog_bitten() const noexcept { return state_->watchdog.bitten(); }

Status Board::exchange() noexcept { return state_->exchange(state_->cycle_timeout); }
Status Board::exchange(nanoseconds timeout) noexcept { return state_->exchange(timeout); }

void Board::wait_next(nanoseconds period) noexcept {
  // Catching up after an overrun would crowd the next exchange onto the last one.
  nanoseconds& end = state_->period_end;
  end = std::max({end + period, state_->exchanged_at + period / 2, now()});
  state_->link->sleep_until(end);
}

nanoseconds Board::now() const noexcept { return state_->link->now(); }

}  // namespace fieldloom
