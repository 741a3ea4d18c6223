#pragma once

#include <array>
#include <string>

namespace fieldloom::sim {

/// By the level of the SPD pins.
inline constexpr std::array kNodeSpeedsMbps{2.5, 5.0, 10.0, 20.0};

struct NodeSpec {
  enum class Type { io, axis, cpu };

  std::string name;
  Type type = Type::io;
  int address = 0;
  bool chained = false;      ///< Its DN0 is on the DNSO of the node before it.
  bool feeds_chain = false;  ///< The next node is chained.
  int speed = 3;
  int line = 0;  ///< 0 is A.
  double at_m = 0;
  double clock_error_ppm = 0;
  bool long_watchdog = false;
  bool hold_outputs = false;

  int input_ports = 2;
  unsigned negative_ports = 0;
  bool open_drain = false;
  bool loopback = false;
};

}  // namespace fieldloom::sim
