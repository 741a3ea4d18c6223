#include "hostmot2/watchdog.hpp"

#include <algorithm>

#include "fail.hpp"
#include "hostmot2/idrom.hpp"
#include "modules.hpp"

namespace fieldloom::detail {
namespace {

using namespace std::chrono_literals;
using Seconds = std::chrono::duration<double>;

enum WatchdogRegister { kTimer, kStatus, kPet };
constexpr std::uint32_t kDisabled = 0x8000'0000;
constexpr std::uint32_t kPetValue = 0x5A00'0000;
constexpr std::uint32_t kBittenBit = 1;
// Longer than any wait of a set-up, and than two requests that get no answer.
constexpr auto kSetUpTime = 2s;

/// No two programs open a board in the same nanosecond, so the time is as good as a random number.
/// Unlike one, it leaves a simulation the same in every run.
std::uint32_t token_for(std::chrono::nanoseconds now) {
  constexpr std::uint64_t kGoldenRatio = 0x9E37'79B9'7F4A'7C15;
  const std::uint64_t mixed = static_cast<std::uint64_t>(now.count()) * kGoldenRatio;
  return std::max(1U, static_cast<std::uint32_t>(mixed >> 40));
}

}  // namespace

Watchdog::Watchdog(Registers& registers, const BoardInfo& info) : registers_(registers) {
  const ModuleInfo* module = find_module(info, kTagWatchdog);
  if (module == nullptr) fail("the board has no watchdog, so it cannot be driven safely");
  module_ = *module;

  claim_ = {address_of(module_, kPet), address_of(module_, kStatus), token_for(registers_.now())};

  // A running watchdog with no host bites soon. A simulator may be ten times slower than our clock.
  const std::uint32_t timer = registers_.read(address_of(module_, kTimer));
  const Seconds timeout(static_cast<double>(timer) / module_.clock_hz);
  const auto deadline = registers_.now() + std::min<Seconds>(10 * timeout + 50ms, 2s);
  found_seconds_ = timeout.count();
  for (;;) {
    Datagram datagram;
    claim_.add(datagram);
    const auto place = datagram.read(claim_.status_address);
    registers_.send(datagram);
    const std::uint32_t status = datagram.word(place);
    has_claims_ = is_fieldloom(info) && (Claim::granted(status) || Claim::refused(status));
    bitten_ = old_bite_ = (status & kBittenBit) != 0;
    found_in_use_ = has_claims_ ? Claim::refused(status) : !bitten_ && (timer & kDisabled) == 0;
    if (!found_in_use_ || registers_.now() > deadline) break;
    registers_.sleep(1ms);
  }
  registers_.guard = [this](Datagram& datagram) { send_guarded(datagram); };
}

void Watchdog::require_found_free() const {
  if (!found_in_use_) return;
  throw InUse(
      fmt::format("the board is in use: its watchdog ({:g} ms) is running and has not bitten. "
                  "Stop the other program, or wait that long if it has just ended",
                  1e3 * found_seconds_));
}

void Watchdog::send_guarded(Datagram& datagram) {
  if (!datagram.writes() && !petting_) return registers_.send_unguarded(datagram);
  if (!has_claims_ && !petting_) require_free();
  datagram.take_reply(send_with_claim(datagram));
}

void Watchdog::require_free() { send_with_claim({}); }

Datagram Watchdog::send_with_claim(const Datagram& commands) {
  Datagram whole;
  add_claim(whole, petting_);
  whole.append(commands);
  add_read(whole);
  registers_.send_unguarded(whole);
  if (shows_refusal(whole, petting_))
    throw InUse("the board is in use: another program has armed it");
  return whole;
}

void Watchdog::check(std::chrono::nanoseconds timeout) const {
  const Seconds longest = std::min<Seconds>(10s, Seconds(double{kDisabled} / module_.clock_hz));
  if (timeout < 100us || timeout > longest) {
    fail("the watchdog time {:g} ms is outside 0.1 to {:g} ms", 1e3 * Seconds(timeout).count(),
         1e3 * longest.count());
  }
}

std::uint32_t Watchdog::timer_value(std::chrono::nanoseconds timeout) const noexcept {
  const auto clocks =
      static_cast<std::uint64_t>(timeout.count()) * module_.clock_hz / 1'000'000'000;
  return static_cast<std::uint32_t>(clocks - 1);
}

bool Watchdog::hold() {
  // The bite is not cleared here, or a request that ran twice would hide it.
  Datagram datagram;
  const auto status = datagram.read(claim_.status_address);
  set_timer(timer_value(kSetUpTime), datagram);
  return (datagram.word(status) & kBittenBit) != 0 && !old_bite_;
}

void Watchdog::start(std::chrono::nanoseconds timeout, Datagram& with) {
  with.write(claim_.status_address, 0);
  set_timer(timer_value(timeout), with);
  bitten_ = old_bite_ = false;
}

void Watchdog::stop() {
  Datagram datagram;
  datagram.write(claim_.status_address, 0);
  set_timer(kDisabled, datagram);
  started_ = false;
  bitten_ = old_bite_ = false;
}

void Watchdog::set_timer(std::uint32_t value, Datagram& datagram) {
  datagram.write(address_of(module_, kTimer), value);
  datagram.write(claim_.pet_address, kPetValue);
  if (!has_claims_) require_free();
  started_ = true;
  registers_.send(datagram);
}

LinkResult Watchdog::look_ahead(Link& link, std::chrono::nanoseconds timeout) noexcept {
  refused_ = false;
  if (has_claims_) return LinkResult::ok;
  Datagram datagram;
  add_read(datagram);
  const LinkResult result = datagram.send(link, timeout);
  refused_ = result == LinkResult::ok && shows_refusal(datagram, false);
  return result;
}

void Watchdog::add_claim(Datagram& datagram, bool armed) const noexcept {
  if (has_claims_) {
    armed ? claim_.add_with_pet(datagram) : claim_.add(datagram);
  } else if (armed) {
    datagram.write(claim_.pet_address, kPetValue);
  }
}

void Watchdog::add_read(Datagram& datagram) noexcept {
  status_ = datagram.read(claim_.status_address);
  if (!has_claims_) timer_ = datagram.read(address_of(module_, kTimer));
}

void Watchdog::take_reply(const Datagram& datagram, bool armed) noexcept {
  bitten_ = (datagram.word(status_) & kBittenBit) != 0;
  refused_ = shows_refusal(datagram, armed);
  if (bitten_ || refused_) started_ = false;
}

bool Watchdog::shows_refusal(const Datagram& datagram, bool as_owner) const noexcept {
  if (has_claims_) return Claim::refused(datagram.word(status_));
  const bool runs =
      (datagram.word(timer_) & kDisabled) == 0 && (datagram.word(status_) & kBittenBit) == 0;
  return runs ? !started_ : as_owner && (datagram.word(timer_) & kDisabled) != 0;
}

// A Board drives it directly, around the drivers.
std::vector<ModuleKind> watchdog_kinds() { return {{{kTagWatchdog, {}}, "watchdog", 3}}; }

}  // namespace fieldloom::detail
