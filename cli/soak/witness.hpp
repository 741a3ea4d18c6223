// The judge of a fault campaign. It knows the machine only by its signals.
#pragma once

#include <array>
#include <deque>
#include <memory>
#include <optional>
#include <random>

#include "fieldloom/board.hpp"
#include "fieldloom/sim/simulation.hpp"

namespace fieldloom::cli {

using Nanoseconds = std::chrono::nanoseconds;
using Random = std::mt19937;

/// From `low` to `high`, the same with every standard library.
inline int between(Random& random, int low, int high) {
  return low + static_cast<int>(random() % static_cast<unsigned>(high - low + 1));
}

constexpr std::chrono::milliseconds kSoakBoardWatchdog{2}, kSoakRemoteWatchdog{5};

/// Gives every input and output a new value in each cycle, so that a value also tells its age.
/// Its checks throw Error.
class Witness {
 public:
  /// The longest that an output stayed on after its value was sent.
  struct Holds {
    Nanoseconds pin{}, remote{}, node{};
  };

  /// The board must not be armed yet.
  Witness(sim::Simulation& machine, Board& board, Random& random);

  void before_exchange();
  /// What the library calls good must be what the machine had in the last cycles.
  void after_exchange(const Status& status);
  /// An output is off, or has a value that was sent within the time of the watchdogs before it.
  void check_outputs();
  /// The encoders do not count during a bite.
  void forget_positions() { offsets_ = {}; }

  [[nodiscard]] std::int64_t values_checked() const { return checked_; }
  [[nodiscard]] const Holds& holds() const { return holds_; }

 private:
  class History {
   public:
    void add(Nanoseconds time, std::int64_t value);
    /// Like add(), where the value before has lasted until `time`.
    void change(Nanoseconds time, std::int64_t value);
    /// When it last had this value.
    [[nodiscard]] std::optional<Nanoseconds> time_of(std::int64_t value) const;

   private:
    std::deque<std::pair<Nanoseconds, std::int64_t>> values_;
  };

  [[nodiscard]] std::int64_t node_pins(int node, const char* kind) const;
  void follow_node(int node);
  void check_input(const char* name, const History& history, std::int64_t value);
  void check_output(const char* name, const History& sent, std::int64_t value, Nanoseconds limit,
                    Nanoseconds& longest);
  void check_encoders();

  sim::Simulation& machine_;
  Board& board_;
  Random& random_;
  History inputs_, sent_pin_, sent_outputs_;
  std::array<History, 6> sent_volts_;
  std::array<History, 2> sent_ports_;
  // Shared with the machine's listeners, which outlive this.
  std::shared_ptr<std::array<History, 2>> node_levels_ = std::make_shared<std::array<History, 2>>();
  std::array<std::optional<std::int64_t>, 6> offsets_;
  std::array<Nanoseconds, 3> answered_at_{};  // the last exchanges that got a reply, latest first
  Nanoseconds asked_at_{};
  std::int64_t checked_ = 0;
  Holds holds_;
};

}  // namespace fieldloom::cli
