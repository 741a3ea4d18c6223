#pragma once

#include <array>
#include <functional>

#include "skipping/snapshot.hpp"

namespace fieldloom::sim {

/// Remembers what the RTL did while a model only listened, so that it need not do the same again.
///
/// It keeps states of the model, and steps between them. A step is some clocks of one input of two
/// bits, in which no other input and no output changed. While the input follows a known step, the
/// model stands still. If the input leaves the step, the model is put into the step's first state,
/// and runs the clocks that it has missed.
class Recall {
 public:
  /// Runs the model for one clock, with this input.
  using Clock = std::function<void(unsigned)>;

  /// `model` must be all of it. Its first counter is steady, and rises by 1. Any others must stand
  /// still, with no effect, while the first is in its range and the model only listens.
  Recall(Snapshot model, Clock clock);

  /// Call it before a clock. True if the model need not run that clock. Steps are cut where
  /// `landmark` is true, so that the same input is cut in the same way each time it comes.
  bool follows(unsigned input, bool landmark) {
    if (clocks_ >= known_clocks_ || inputs_.at(clocks_) != input) return turn(input, landmark);
    ++clocks_;
    return true;
  }
  /// Brings the model up to date. Call it in place of follows() before any other input changes, and
  /// after a clock in which an output has.
  void interrupt();

  [[nodiscard]] std::int64_t clocks_saved() const { return clocks_saved_; }

 private:
  using Index = std::uint16_t;
  static constexpr Index kNone = 0xFFFF;

  /// The input at each clock of a step.
  class Inputs {
   public:
    static constexpr unsigned kMostClocks = 128;

    [[nodiscard]] unsigned at(unsigned clock) const {
      return words_[clock / kPerWord] >> 2 * (clock % kPerWord) & 3U;
    }
    void put(unsigned clock, unsigned input);
    [[nodiscard]] bool begins_like(const Inputs& other, unsigned clocks) const;

   private:
    static constexpr unsigned kPerWord = 32;
    std::array<std::uint64_t, kMostClocks / kPerWord> words_{};
  };

  struct Step {
    Inputs inputs;
    unsigned clocks;
    Index to;
    Index sibling;  ///< An older step from the same state.
  };

  bool turn(unsigned input, bool landmark);
  void end_running_step();
  /// Takes a known step that begins with the clocks so far.
  bool take_known_step();
  /// Runs the first `clocks` of the present step.
  void catch_up(unsigned clocks);
  /// The number of the model's present state, which is added if it is new.
  Index find_state();
  void forget_all();

  // The present step.
  unsigned clocks_ = 0;
  unsigned known_clocks_ = 0;  // 0 while the model runs
  Inputs inputs_;
  Index from_ = kNone;       // none if the step is not to be kept
  Index to_ = kNone;         // of a known step
  std::uint64_t count_ = 0;  // the counter's value at its start

  std::vector<Step> steps_;
  std::vector<Index> newest_step_;     // from each state
  std::vector<std::uint64_t> states_;  // each has model_.words()
  std::vector<Index> by_hash_;

  Snapshot model_;
  Clock clock_;
  std::int64_t clocks_saved_ = 0;
};

}  // namespace fieldloom::sim
