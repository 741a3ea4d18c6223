#include "models/shaft.hpp"

#include <algorithm>
#include <utility>

namespace fieldloom::sim {
namespace {

// Faster than any counter can follow; it bounds the cost of a runaway.
constexpr double kMaxCountsPerSecond = 50e6;

}  // namespace

Shaft::Shaft(Scheduler& scheduler, const EncoderSpec& spec, const EncoderLines& lines,
             std::function<double()> next_speed)
    : spec_(spec),
      lines_(lines),
      next_speed_(std::move(next_speed)),
      timer_(scheduler, [this] { on_timer(); }),
      count_(
          std::llround(std::floor(spec.start_turns * static_cast<double>(spec.counts_per_turn)))),
      fraction_(spec.start_turns * static_cast<double>(spec.counts_per_turn) -
                static_cast<double>(count_)) {
  show_count();
}

void Shaft::wake() {
  if (timer_.running()) return;
  step_start_ = step_end_ = timer_.now();
  timer_.start_in(Time(0));
}

double Shaft::turns() const {
  return (static_cast<double>(count_) + fraction_) / static_cast<double>(spec_.counts_per_turn) +
         turns_per_second_ * to_seconds(timer_.now() - step_start_);
}

double Shaft::possible(double turns_per_second) const {
  const double limit = kMaxCountsPerSecond / static_cast<double>(spec_.counts_per_turn);
  const double speed = std::clamp(turns_per_second, -limit, limit);
  if (!room_) return speed;
  const Room room = room_();
  return std::clamp(speed, std::min(room.least_turns - turns(), 0.0) / to_seconds(kStep),
                    std::max(room.most_turns - turns(), 0.0) / to_seconds(kStep));
}

void Shaft::on_timer() {
  if (timer_.now() < step_end_) {
    const int step = turns_per_second_ > 0 ? 1 : -1;
    count_ += step;
    fraction_ -= step;
    show_count();
  } else {
    fraction_ += turns_per_second_ * static_cast<double>(spec_.counts_per_turn) *
                 to_seconds(step_end_ - step_start_);
    step_start_ = timer_.now();
    const double before = std::exchange(turns_per_second_, possible(next_speed_()));
    if (before == 0 && turns_per_second_ == 0) return;
    step_end_ = step_start_ + kStep;
  }
  // The timer runs before the listeners do, so that a wake() from one of them changes nothing.
  schedule();
  for (const auto& moved : listeners_) moved();
}

void Shaft::schedule() {
  const double rate = turns_per_second_ * static_cast<double>(spec_.counts_per_turn);
  const double distance = rate > 0 ? 1 - fraction_ : fraction_;
  if (distance < std::abs(rate) * to_seconds(kStep) && rate != 0) {
    const Time edge = step_start_ + from_seconds(std::max(distance, 0.0) / std::abs(rate));
    timer_.start_at(std::min(edge, step_end_));
  } else {
    timer_.start_at(step_end_);
  }
}

// A leads B as the count rises.
void Shaft::show_count() {
  if (lines_[0] == nullptr) return;
  const std::int64_t phase = count_ & 3;
  const std::int64_t in_turn =
      (count_ % spec_.counts_per_turn + spec_.counts_per_turn) % spec_.counts_per_turn;
  lines_[0]->set_on(phase == 1 || phase == 2);
  lines_[1]->set_on(phase >= 2 || spec_.pulses_only);
  lines_[2]->set_on(in_turn < spec_.index_width);
}

}  // namespace fieldloom::sim
