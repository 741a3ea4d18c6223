#pragma once

#include <random>
#include <vector>

#include "core/signals.hpp"

namespace fieldloom::sim {

/// The two RS-485 lines of a Motionnet bus. It sees levels and times, and knows no frame. Times are
/// in picoseconds. An idle line reads 1, and one that two drivers fight over reads at random.
class MotionnetCable {
 public:
  /// A driver and a receiver take this long together, so a level is known before anyone can see it.
  static constexpr double kTransceiverPs = 40e3;
  static constexpr int kBothLines = -1;

  explicit MotionnetCable(Signals& signals);

  /// Returns the number of a new place on the cable. The first is the centre's.
  std::size_t add_tap(int line, double at_m);

  /// A tap's driver from `time` on. While it is enabled, call this for each half clock.
  void drive(std::size_t tap, double time, bool enabled, bool level) {
    if (enabled || taps_[tap].driving) change(tap, time, enabled, level);
  }
  [[nodiscard]] bool level(std::size_t tap, int line, double time);
  /// The levels at two times, the earlier in bit 0.
  [[nodiscard]] unsigned levels(std::size_t tap, int line, double earlier, double later);
  /// The same on the tap's own line, for a tap whose times only grow. It is called for each node on
  /// each clock, and mostly just moves on through the one burst that passes there.
  [[nodiscard]] unsigned own_levels(std::size_t tap, double earlier, double later) {
    View& view = views_[tap];
    if (later >= view.until) return look_anew(tap, earlier, later);
    const unsigned first = view.move_to(earlier);
    return first | view.move_to(later) << 1;
  }
  [[nodiscard]] double frames() const { return frames_.get(); }
  /// Whether it reads 1 everywhere, until somebody drives it or the noise is switched on.
  [[nodiscard]] bool is_still() const { return bursts_.empty() && !noise_.on(); }
  /// Forgets what has died away by then.
  void expire(double time);

 private:
  struct Burst {
    std::size_t tap = 0;
    double start = 0;
    double end = 0;
    std::vector<double> edges;  ///< It begins at 1. The last is one that never comes.
  };
  struct Tap {
    int line = 0;
    double delay = 0;  ///< From the centre.
    bool driving = false;
    bool lost = false;
    bool flipped = false;
    bool damaged = false;
    int halves = 0;
    int halves_a_bit = 0;  ///< Learnt from the first bit, which is a 1 before a 0.
    int bit_to_flip = -1;
    double start = 0;
    double bit_time = 0;
  };
  /// What a tap sees for some time to come.
  struct View {
    static constexpr double kOver = -1e300;

    double until = kOver;
    double delay = 0;  ///< From the sender.
    const double* edges = nullptr;
    std::size_t passed = 0;

    /// Returns the level then.
    unsigned move_to(double time) {
      const double sent = time - kTransceiverPs - delay;
      passed += edges[passed] <= sent ? 1 : 0;  // with no branch, which could not be predicted
      while (edges[passed] <= sent) ++passed;
      return ~passed & 1U;
    }
  };

  unsigned look_anew(std::size_t tap, double earlier, double later);
  void drop_views();
  void change(std::size_t number, double time, bool enabled, bool level);
  void begin(std::size_t number, double time);
  double uniform() { return static_cast<double>(random_()) / std::mt19937::max(); }

  Signal& jitter_percent_;
  Signal& bit_error_rate_;
  Signal& noise_;
  Signal& lost_requests_;
  Signal& lost_replies_;
  Signal& damaged_replies_;
  Signal& frames_;
  Signal& damaged_frames_;
  Signal& collisions_;
  std::vector<Tap> taps_;
  std::vector<View> views_;  // one for each tap
  std::vector<Burst> bursts_;
  std::vector<Burst> spare_;  // so that a running bus allocates nothing
  std::mt19937 random_{1};
};

}  // namespace fieldloom::sim
