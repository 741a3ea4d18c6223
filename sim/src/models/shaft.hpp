#pragma once

#include <array>
#include <functional>
#include <vector>

#include "core/scheduler.hpp"
#include "core/signals.hpp"

namespace fieldloom::sim {

struct EncoderSpec {
  std::int64_t counts_per_turn = 4000;
  std::int64_t index_width = 1;  ///< In counts, from count 0 of each turn up.
  double start_turns = 0;
  bool pulses_only = false;  ///< B stays high, as with a pick-up that has one line.
};

/// A, B and index. All three are null for a shaft with no encoder.
using EncoderLines = std::array<Signal*, 3>;

/// A shaft and its encoder. The speed changes in steps of 50 us, and within a step every encoder
/// edge comes at its exact time. A shaft at rest costs nothing.
class Shaft {
 public:
  static constexpr Time kStep = std::chrono::microseconds(50);

  /// The angles between which the shaft can turn.
  struct Room {
    double least_turns = 0;
    double most_turns = 0;
  };

  /// `next_speed` gives the turns a second for the step that begins.
  Shaft(Scheduler& scheduler, const EncoderSpec& spec, const EncoderLines& lines,
        std::function<double()> next_speed);

  /// Call this when `next_speed` or the room may have changed: a shaft at rest does not look.
  void wake();
  /// `moved` is called at each count and at each step.
  void listen(std::function<void()> moved) { listeners_.push_back(std::move(moved)); }
  /// Stops the shaft dead at the ends of `room`, which is asked at each step.
  void confine(std::function<Room()> room) { room_ = std::move(room); }
  [[nodiscard]] bool confined() const { return static_cast<bool>(room_); }

  [[nodiscard]] const EncoderSpec& spec() const { return spec_; }
  [[nodiscard]] std::int64_t count() const { return count_; }
  [[nodiscard]] double turns() const;
  [[nodiscard]] double turns_per_second() const { return turns_per_second_; }

 private:
  void on_timer();
  [[nodiscard]] double possible(double turns_per_second) const;
  void show_count();
  void schedule();

  EncoderSpec spec_;
  EncoderLines lines_;
  std::function<double()> next_speed_;
  std::function<Room()> room_;
  std::vector<std::function<void()>> listeners_;
  Timer timer_;

  Time step_start_{};
  Time step_end_{};
  std::int64_t count_;
  double fraction_;  // how far past count_ the shaft was at step_start_, in counts
  double turns_per_second_ = 0;
};

}  // namespace fieldloom::sim
