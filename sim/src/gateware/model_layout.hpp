// The inside of a Verilated model: where its state is, and the functions that run it without
// Verilator's scheduler. card/describe_model.cpp writes one of these for each model.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

namespace fieldloom::sim {

struct ModelLayout {
  /// An instance that is an object of its own. Offsets are from the start of all the state.
  struct Cell {
    const char* path;  ///< As in the RTL. The top's is empty.
    std::size_t offset;
    std::size_t size;
  };
  /// A variable of up to 64 bits.
  struct Member {
    std::size_t cell;
    const char* path;  ///< Within its cell.
    std::size_t offset;
    std::size_t size;
    int bits;
    bool is_shadow;  ///< Verilator's copy of the next value of the register at `path`.
  };

  std::span<const Cell> cells;
  std::span<const Member> members;

  /// Verilator has a trigger for each kind of clock edge in the design. These are the offsets of
  /// two sets of them: what find_edges() has found, and what clock() is to run.
  std::size_t found_triggers = 0;
  std::size_t due_triggers = 0;
  std::size_t trigger_bytes = 0;
  int trigger_count = 0;

  /// These take the start of the state. All are null if this Verilator's code is not understood.
  void (*settle)(void*) = nullptr;  ///< After inputs have changed.
  void (*find_edges)(void*) = nullptr;
  void (*clock)(void*) = nullptr;
};

/// The generated code defines it for each model.
template <typename Model>
const ModelLayout& layout_of();
template <typename Model>
std::byte* state_of(Model& model);

}  // namespace fieldloom::sim
