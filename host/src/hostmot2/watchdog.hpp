#pragma once

#include <chrono>

#include "hostmot2/claim.hpp"
#include "hostmot2/registers.hpp"

namespace fieldloom::detail {

/// The HostMot2 watchdog. The board belongs to the program for which it runs.
///
/// While this lives, every set-up request that writes throws InUse if that is another program. On
/// gateware with no claims it can only look before it writes, which leaves a gap.
class Watchdog {
 public:
  /// Throws Error if the board has none. Gives one that runs the time to bite.
  Watchdog(Registers& registers, const BoardInfo& info);
  Watchdog(const Watchdog&) = delete;
  Watchdog& operator=(const Watchdog&) = delete;
  ~Watchdog() { registers_.guard = nullptr; }

  /// While it lives, every set-up request pets the watchdog, and throws InUse if that has bitten.
  class Petting {
   public:
    explicit Petting(Watchdog& watchdog) : watchdog_(watchdog) { watchdog_.petting_ = true; }
    Petting(const Petting&) = delete;
    Petting& operator=(const Petting&) = delete;
    ~Petting() { watchdog_.petting_ = false; }

   private:
    Watchdog& watchdog_;
  };

  /// Whether another program was keeping it alive when this was made.
  [[nodiscard]] bool found_in_use() const noexcept { return found_in_use_; }
  /// Throws InUse if so.
  void require_found_free() const;
  [[nodiscard]] const Claim& claim() const noexcept { return claim_; }

  /// Throws Error for a time-out that this board cannot count.
  void check(std::chrono::nanoseconds timeout) const;
  /// Takes the board for a set-up, by starting a long count. Returns whether it had bitten since it
  /// was last started or stopped, or since this was made.
  bool hold();
  /// This and stop() clear a bite. `with` goes out in the same datagram, so that what it switches
  /// on is never without the watchdog.
  void start(std::chrono::nanoseconds timeout, Datagram& with);
  void stop();

  [[nodiscard]] bool bitten() const noexcept { return bitten_; }

  /// On gateware with no claims, a cycle that is not armed must ask this before it writes.
  LinkResult look_ahead(Link& link, std::chrono::nanoseconds timeout) noexcept;
  /// It goes first in the datagram. If `armed`, it is a pet.
  void add_claim(Datagram& datagram, bool armed) const noexcept;
  void add_read(Datagram& datagram) noexcept;
  void take_reply(const Datagram& datagram, bool armed) noexcept;
  /// Whether the board was not this program's in the latest reply.
  [[nodiscard]] bool refused() const noexcept { return refused_; }

 private:
  void send_guarded(Datagram& datagram);
  void require_free();
  Datagram send_with_claim(const Datagram& commands);
  [[nodiscard]] bool shows_refusal(const Datagram& datagram, bool as_owner) const noexcept;
  /// Adds the timer to the datagram, and sends it.
  void set_timer(std::uint32_t value, Datagram& datagram);
  [[nodiscard]] std::uint32_t timer_value(std::chrono::nanoseconds timeout) const noexcept;

  Registers& registers_;
  ModuleInfo module_;
  Claim claim_;
  bool has_claims_ = false;
  bool found_in_use_ = false;
  double found_seconds_ = 0;
  bool petting_ = false;
  bool started_ = false;  // by this program, for all that it knows

  Datagram::Place status_, timer_;
  bool bitten_ = false;
  bool old_bite_ = false;
  bool refused_ = false;
};

}  // namespace fieldloom::detail
