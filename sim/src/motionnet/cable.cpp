#include "motionnet/cable.hpp"

#include <algorithm>
#include <cmath>

namespace fieldloom::sim {
namespace {

constexpr double kPsPerMetre = 5e3;
constexpr double kLongestEchoPs = 1.2e6;
constexpr double kStillDriving = 1e300;
// In the first byte after the start pattern.
constexpr int kDamagedBit = 18;

void count(Signal& signal) { signal.set(signal.get() + 1); }

}  // namespace

MotionnetCable::MotionnetCable(Signals& signals)
    : jitter_percent_(signals.add_input("motionnet.jitter_percent", 0, 40)),
      bit_error_rate_(signals.add_input("motionnet.bit_error_rate")),
      noise_(signals.add_input("motionnet.noise")),
      lost_requests_(signals.add_input("motionnet.lose_requests", 0, 1e9)),
      lost_replies_(signals.add_input("motionnet.lose_replies", 0, 1e9)),
      damaged_replies_(signals.add_input("motionnet.damage_replies", 0, 1e9)),
      frames_(signals.add_output("motionnet.frames")),
      damaged_frames_(signals.add_output("motionnet.damaged_frames")),
      collisions_(signals.add_output("motionnet.collisions")) {
  noise_.listen([this] { drop_views(); });
}

std::size_t MotionnetCable::add_tap(int line, double at_m) {
  taps_.push_back({.line = line, .delay = at_m * kPsPerMetre});
  views_.emplace_back();
  return taps_.size() - 1;
}

void MotionnetCable::begin(std::size_t number, double time) {
  Tap& tap = taps_[number];
  tap = {.line = tap.line, .delay = tap.delay, .driving = true, .start = time};
  count(frames_);
  tap.lost = (number == 0 ? lost_requests_ : lost_replies_).use_up();
  if (tap.lost) return;
  if (number != 0 && damaged_replies_.use_up()) tap.bit_to_flip = kDamagedBit;

  if (std::ranges::any_of(bursts_, [&](const Burst& other) {
        const Tap& from = taps_[other.tap];
        const bool shared =
            from.line == tap.line || from.line == kBothLines || tap.line == kBothLines;
        return shared && other.end + std::abs(from.delay - tap.delay) > time;
      })) {
    count(collisions_);
  }
  if (spare_.empty()) spare_.emplace_back();
  bursts_.push_back({number, time, kStillDriving, std::move(spare_.back().edges)});
  bursts_.back().edges.assign(1, kStillDriving);
  spare_.pop_back();
  drop_views();
}

void MotionnetCable::change(std::size_t number, double time, bool enabled, bool level) {
  Tap& tap = taps_[number];
  if (!tap.driving) begin(number, time);
  tap.driving = enabled;
  if (tap.lost) return;
  Burst& burst = *std::find_if(bursts_.rbegin(), bursts_.rend(),
                               [&](const Burst& x) { return x.tap == number; });
  if (!enabled) {
    burst.end = time;
    drop_views();
    if (tap.damaged) count(damaged_frames_);
    return;
  }

  if (tap.halves_a_bit == 0 && !level) {
    tap.halves_a_bit = tap.halves;
    tap.bit_time = time - tap.start;
  }
  if (tap.halves_a_bit != 0 && tap.halves % tap.halves_a_bit == 0) {
    tap.flipped = tap.halves / tap.halves_a_bit == tap.bit_to_flip ||
                  (bit_error_rate_.get() > 0 && uniform() < bit_error_rate_.get());
    tap.damaged = tap.damaged || tap.flipped;
  }
  ++tap.halves;
  if ((level != tap.flipped) != (burst.edges.size() % 2 == 1)) {
    // No edge can come early, so all come late by the jitter's range on average.
    burst.edges.back() = time + 2 * uniform() * jitter_percent_.get() / 100 * tap.bit_time;
    if (burst.edges.size() == burst.edges.capacity()) drop_views();
    burst.edges.push_back(kStillDriving);
  }
}

bool MotionnetCable::level(std::size_t tap, int line, double time) {
  if (noise_.on()) return (random_() & 1U) != 0;
  bool high = false;
  bool low = false;
  for (const Burst& burst : bursts_) {
    const Tap& from = taps_[burst.tap];
    const double sent = time - kTransceiverPs - std::abs(from.delay - taps_[tap].delay);
    if (sent < burst.start || sent >= burst.end || (from.line != line && from.line != kBothLines))
      continue;
    std::size_t edges = burst.edges.size();
    while (edges > 0 && burst.edges[edges - 1] > sent) --edges;
    (edges % 2 == 0 ? high : low) = true;
  }
  return high && low ? (random_() & 1U) != 0 : !low;
}

unsigned MotionnetCable::levels(std::size_t tap, int line, double earlier, double later) {
  const bool first = level(tap, line, earlier);
  return (first ? 1U : 0U) | (level(tap, line, later) ? 2U : 0U);
}

unsigned MotionnetCable::look_anew(std::size_t tap, double earlier, double later) {
  // Near the ends of a burst, rounding must not decide which way is taken.
  constexpr double kMarginPs = 1e3;
  const int line = taps_[tap].line;
  View view{.until = noise_.on() ? View::kOver : kStillDriving, .edges = &kStillDriving};
  for (const Burst& burst : bursts_) {
    const Tap& from = taps_[burst.tap];
    const double delay = std::abs(from.delay - taps_[tap].delay);
    const double arrives = burst.start + kTransceiverPs + delay;
    const double leaves = burst.end + kTransceiverPs + delay;
    if (earlier > leaves + kMarginPs || (from.line != line && from.line != kBothLines)) continue;
    if (earlier < arrives + kMarginPs || view.edges != &kStillDriving) {
      view.until = std::min(view.until, arrives - kMarginPs);
    } else {
      view = {std::min(view.until, leaves - kMarginPs), delay, burst.edges.data()};
    }
  }
  views_[tap] = view;
  return levels(tap, line, earlier, later);
}

void MotionnetCable::drop_views() {
  for (View& view : views_) view.until = View::kOver;
}

void MotionnetCable::expire(double time) {
  const auto gone =
      std::ranges::find_if(bursts_, [&](const Burst& x) { return x.end + kLongestEchoPs < time; });
  if (gone == bursts_.end()) return;
  spare_.push_back(std::move(*gone));
  bursts_.erase(gone);
}

}  // namespace fieldloom::sim
