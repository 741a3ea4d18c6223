#pragma once

#include <verilated.h>

#include <cstdint>

#if VM_COVERAGE
#include <unistd.h>
#include <verilated_cov.h>

#include <string>
#endif

namespace fieldloom::sim {

/// The context of one Verilated model. Make it just before the model.
class ModelContext : public VerilatedContext {
 public:
  /// With a seed other than 0, the model's registers and its inputs start at random.
  explicit ModelContext(std::uint32_t seed = 0, bool traced = false) {
    constexpr int kRandomValues = 2;
    threads(1);
    fatalOnError(false);
    traceEverOn(traced);
    if (seed == 0) return;
    randReset(kRandomValues);
    randSeed(static_cast<int>(seed % 0x7FFF'FFFF) + 1);
  }

  /// Call it just before the model's end.
  void retire() {
    // Verilator's destructors look for the context of this thread, which is the one made last.
    Verilated::threadContextp(this);
#if VM_COVERAGE
    std::string path = FIELDLOOM_COUNTS "/XXXXXX";
    ::close(::mkstemp(path.data()));
    coveragep()->write(path.c_str());
#endif
  }
};

}  // namespace fieldloom::sim
