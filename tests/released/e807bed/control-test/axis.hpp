// The control code under test. It knows only a Board, so it runs unchanged on a real one.
#pragma once

#include <algorithm>
#include <chrono>

#include "fieldloom/board.hpp"

class Axis {
 public:
  static constexpr std::chrono::milliseconds kPeriod{1};

  explicit Axis(fieldloom::Board& board)
      : board_(board), speed_(board.smart_serial().remote(1).output("analogout0")) {
    board.arm(5 * kPeriod);
    board.smart_serial().remote(1).output("analogena").set(1);
  }

  /// Runs one cycle. It rides out two bad cycles in a row; the third turns every output off.
  bool move_towards(std::int64_t target) {
    if (!board_.armed()) return false;
    const auto error = static_cast<double>(target - board_.encoder(0).position());
    speed_.set(std::clamp(0.003 * error, -5.0, 5.0));
    status_ = board_.exchange();
    bad_cycles_ = status_ ? 0 : bad_cycles_ + 1;
    if (bad_cycles_ == 3) board_.disarm();
    board_.wait_next(kPeriod);
    return board_.armed();
  }

  [[nodiscard]] const fieldloom::Status& status() const { return status_; }

 private:
  fieldloom::Board& board_;
  fieldloom::Output speed_;
  fieldloom::Status status_;
  int bad_cycles_ = 0;
};
