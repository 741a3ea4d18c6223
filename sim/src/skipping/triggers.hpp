#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "gateware/model_layout.hpp"

namespace fieldloom::sim {

/// Clocks a Verilated model without its scheduler: one call, in place of two passes that each look
/// for edges.
class Triggers {
 public:
  /// Which of the model's processes are to run.
  using Set = std::vector<std::uint8_t>;
  /// Sets one of the model's clock inputs to a level.
  using ClockInput = std::function<void(bool)>;

  /// Learns what each clock's rising edge triggers, and runs nothing. Nothing if the layout is
  /// empty, or if the model has any other trigger: a falling edge, or a clock that it makes itself.
  static std::optional<Triggers> learn(const ModelLayout& layout, std::byte* state,
                                       const std::vector<ClockInput>& clocks);

  /// From now on, clock() stands for an edge of each clock whose bit is set.
  void choose(std::uint64_t clocks) const;
  /// After inputs have changed.
  void settle() const { settle_(state_); }
  void clock() const { clock_(state_); }

 private:
  Triggers(const ModelLayout& layout, std::byte* state);
  Set find_edges() const;

  const ModelLayout* layout_;
  std::byte* state_;
  void (*settle_)(void*);
  void (*clock_)(void*);
  std::vector<Set> of_clock_;
};

}  // namespace fieldloom::sim
