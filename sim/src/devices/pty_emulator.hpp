#pragma once

#include "devices/cable_adapter.hpp"
#include "devices/device_line.hpp"
#include "models/pty.hpp"

namespace fieldloom::sim {

/// A line of devices behind a pseudo-terminal. The terminal's own settings play no part: its bytes
/// go onto the cable at the first device's rate and parity.
class PtyEmulator {
 public:
  /// Throws Error.
  PtyEmulator(const LineSpec& uart, const std::string& path);

  /// Puts what the terminal has onto the cable, unless that is still busy. Returns the bytes.
  std::size_t take_input();
  /// Runs the devices, and passes on what they sent. Returns the bytes that the terminal took.
  std::size_t run_until(Time time);

  Scheduler scheduler;
  Signals signals;
  const Pty pty;

 private:
  DeviceLine line_;
  CableAdapter adapter_;
};

}  // namespace fieldloom::sim
