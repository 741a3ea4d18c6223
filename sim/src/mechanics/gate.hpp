#pragma once

#include <optional>
#include <vector>

#include "mechanics/terminals.hpp"

namespace fieldloom::sim {

/// One [[logic]]: a relay, a timer or a comparator. It starts off, as if just powered.
class Gate {
 public:
  /// Makes only its output, so that others can name that before the gate's own inputs exist.
  Gate(Scheduler& scheduler, Signals& signals, GateSpec spec);

  void connect(Signals& signals);

 private:
  [[nodiscard]] bool wanted() const;
  void on_input();
  void switch_over();

  GateSpec spec_;
  Signal& output_;
  Timer timer_;
  std::vector<Signal*> inputs_;
  std::optional<DigitalInput> driven_;
};

}  // namespace fieldloom::sim
