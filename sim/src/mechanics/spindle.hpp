#pragma once

#include "mechanics/terminals.hpp"

namespace fieldloom::sim {

/// A motor on an inverter: it ramps to the speed that it is told, whatever the load.
class Spindle {
 public:
  Spindle(Scheduler& scheduler, Signals& signals, SpindleSpec spec);

  /// Finds its inputs, which may be another spindle's outputs.
  void connect(Signals& signals);

 private:
  [[nodiscard]] double wanted_rpm() const;
  void on_input();
  double next_speed();
  void show_at_speed();

  SpindleSpec spec_;
  Signal& trip_;
  Signal& fault_;
  Signal& rpm_;
  Signal& at_speed_;
  Signal* command_ = nullptr;
  Signal* enable_ = nullptr;
  Signal* reverse_ = nullptr;
  Shaft shaft_;
};

}  // namespace fieldloom::sim
