#include "skipping/recall.hpp"

#include <algorithm>
#include <utility>

namespace fieldloom::sim {
namespace {

// These bear only on speed and memory. A node among 64 goes through some 1,400 states.
constexpr int kMostSiblings = 12;
constexpr std::size_t kMostStates = 2560;
constexpr std::size_t kMostSteps = 3 * kMostStates;
constexpr std::size_t kHashPlaces = 4096;

}  // namespace

void Recall::Inputs::put(unsigned clock, unsigned input) {
  words_[clock / kPerWord] ^= std::uint64_t{input ^ at(clock)} << 2 * (clock % kPerWord);
}

bool Recall::Inputs::begins_like(const Inputs& other, unsigned clocks) const {
  std::size_t word = 0;
  for (; clocks > kPerWord; clocks -= kPerWord, ++word) {
    if (words_[word] != other.words_[word]) return false;
  }
  return (words_[word] ^ other.words_[word]) << 2 * (kPerWord - clocks) == 0;
}

Recall::Recall(Snapshot model, Clock clock)
    : by_hash_(kHashPlaces, kNone), model_(std::move(model)), clock_(std::move(clock)) {
  steps_.reserve(kMostSteps);
  newest_step_.reserve(kMostStates);
  states_.reserve(kMostStates * model_.words());
}

void Recall::interrupt() {
  if (known_clocks_ != 0) catch_up(clocks_);
  from_ = kNone;
  clocks_ = 0;
}

bool Recall::turn(unsigned input, bool landmark) {
  const bool was_standing = known_clocks_ != 0;
  if (was_standing && clocks_ == known_clocks_) {
    from_ = to_;
    count_ += clocks_;
    clocks_saved_ += std::exchange(clocks_, 0);
  } else if (!was_standing && (landmark || clocks_ == Inputs::kMostClocks)) {
    end_running_step();
  }
  inputs_.put(clocks_++, input);
  if ((was_standing || clocks_ == 1) && take_known_step()) return true;
  if (was_standing) catch_up(clocks_ - 1);
  return false;
}

void Recall::end_running_step() {
  if (newest_step_.size() == kMostStates || steps_.size() == kMostSteps) forget_all();
  const Counter& counter = model_.counters().front();
  const Index now = find_state();
  const std::uint64_t count = counter.value().get();
  if (from_ != kNone && count - count_ == clocks_ && counter.can_rise(count_, clocks_)) {
    steps_.push_back({inputs_, clocks_, now, newest_step_[from_]});
    newest_step_[from_] = static_cast<Index>(steps_.size() - 1);
  }
  from_ = now;
  count_ = count;
  clocks_ = 0;
}

bool Recall::take_known_step() {
  if (from_ == kNone) return false;
  Index index = newest_step_[from_];
  for (int tried = 0; index != kNone && tried < kMostSiblings; ++tried) {
    const Step& step = steps_[index];
    if (step.clocks >= clocks_ && step.inputs.begins_like(inputs_, clocks_) &&
        model_.counters().front().can_rise(count_, step.clocks)) {
      known_clocks_ = step.clocks;
      to_ = step.to;
      inputs_ = step.inputs;
      return true;
    }
    index = step.sibling;
  }
  return false;
}

void Recall::catch_up(unsigned clocks) {
  model_.load(&states_[from_ * model_.words()]);
  model_.counters().front().value().set(count_);
  for (unsigned i = 0; i < clocks; ++i) clock_(inputs_.at(i));
  known_clocks_ = 0;
}

Recall::Index Recall::find_state() {
  const std::size_t words = model_.words();
  states_.resize(states_.size() + words);
  const std::span<std::uint64_t> state = std::span(states_).last(words);
  model_.save(state.data());

  std::uint64_t hash = 0;
  for (const std::uint64_t word : state) hash = (hash ^ hash >> 29 ^ word) * 0x9E37'79B9'7F4A'7C15;
  for (std::size_t place = hash >> 40;; ++place) {
    Index& found = by_hash_[place % kHashPlaces];
    if (found == kNone) {
      found = static_cast<Index>(newest_step_.size());
      newest_step_.push_back(kNone);
      return found;
    }
    if (std::ranges::equal(state, std::span(states_).subspan(found * words, words))) {
      states_.resize(states_.size() - words);
      return found;
    }
  }
}

void Recall::forget_all() {
  steps_.clear();
  newest_step_.clear();
  states_.clear();
  std::ranges::fill(by_hash_, kNone);
  from_ = kNone;
}

}  // namespace fieldloom::sim
