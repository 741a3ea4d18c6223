#include "skipping/triggers.hpp"

#include <algorithm>
#include <bit>

namespace fieldloom::sim {
namespace {

int count_of(const Triggers::Set& triggers) {
  int count = 0;
  for (const std::uint8_t byte : triggers) count += std::popcount(byte);
  return count;
}

}  // namespace

Triggers::Triggers(const ModelLayout& layout, std::byte* state)
    : layout_(&layout), state_(state), settle_(layout.settle), clock_(layout.clock) {}

Triggers::Set Triggers::find_edges() const {
  auto* found = reinterpret_cast<std::uint8_t*>(state_ + layout_->found_triggers);
  std::fill_n(found, layout_->trigger_bytes, 0);  // some of it may be padding
  settle();
  layout_->find_edges(state_);
  return {found, found + layout_->trigger_bytes};
}

std::optional<Triggers> Triggers::learn(const ModelLayout& layout, std::byte* state,
                                        const std::vector<ClockInput>& clocks) {
  if (layout.clock == nullptr) return std::nullopt;
  Triggers triggers(layout, state);
  int falling = 0;
  int rising = 0;
  // The clocks are high between two cycles, and are left so.
  for (const ClockInput& set_level : clocks) {
    set_level(false);
    falling += count_of(triggers.find_edges());
    set_level(true);
    triggers.of_clock_.push_back(triggers.find_edges());
    rising += count_of(triggers.of_clock_.back());
  }
  triggers.choose(0);  // find_edges() may have left some due
  if (falling != 0 || rising != layout.trigger_count) return std::nullopt;
  return triggers;
}

void Triggers::choose(std::uint64_t clocks) const {
  auto* due = reinterpret_cast<std::uint8_t*>(state_ + layout_->due_triggers);
  std::fill_n(due, layout_->trigger_bytes, 0);
  for (const Set& own : of_clock_) {
    for (std::size_t i = 0; (clocks & 1U) != 0 && i < own.size(); ++i) due[i] |= own[i];
    clocks >>= 1;
  }
}

}  // namespace fieldloom::sim
