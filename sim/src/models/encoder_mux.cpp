#include "models/encoder_mux.hpp"

#include <fmt/core.h>

namespace fieldloom::sim {

EncoderMux::EncoderMux(Signals& signals, Fpga& fpga, int select_pin, Time delay,
                       const std::string& card)
    : fpga_(fpga),
      switch_(fpga.add_switch(select_pin, delay)),
      stuck_low_(signals.add_input(card + ".select_stuck_low")),
      stuck_high_(signals.add_input(card + ".select_stuck_high")) {
  for (std::size_t encoder = 0; encoder < kEncoders; ++encoder) {
    for (std::size_t line = 0; line < 3; ++line) {
      Signal& terminal = signals.add_input(fmt::format("{}.enc{}.{}", card, encoder, "abz"[line]));
      const int pin = select_pin + 1 + static_cast<int>(3 * (encoder / 2) + line);
      PinSet& low = low_lines_[encoder % 2];
      low.put(pin, true);
      terminal.listen([this, &terminal, &low, pin] {
        low.put(pin, !terminal.on());
        update();
      });
    }
  }
  stuck_low_.listen([this] { update(); });
  stuck_high_.listen([this] { update(); });
  update();
}

void EncoderMux::update() {
  fpga_.switched(switch_).pulled_low = {low_lines_[stuck_high_.on() ? 1 : 0],
                                        low_lines_[stuck_low_.on() && !stuck_high_.on() ? 0 : 1]};
}

}  // namespace fieldloom::sim
