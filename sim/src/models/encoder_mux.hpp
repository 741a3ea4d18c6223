#pragma once

#include <array>
#include <string>

#include "core/signals.hpp"
#include "gateware/fpga.hpp"

namespace fieldloom::sim {

/// The encoder multiplexer of a 7I77: six encoders on three sets of lines, the even ones while
/// select is low.
class EncoderMux {
 public:
  static constexpr std::size_t kEncoders = 6;

  /// The nine lines follow `select_pin`. `delay` is the time from a change of select at the FPGA to
  /// the new levels there: the cable both ways, and the card.
  EncoderMux(Signals& signals, Fpga& fpga, int select_pin, Time delay, const std::string& card);

 private:
  void update();

  Fpga& fpga_;
  std::size_t switch_;
  Signal& stuck_low_;
  Signal& stuck_high_;
  std::array<PinSet, 2> low_lines_{};
};

}  // namespace fieldloom::sim
