// What a machine file says about slides, switches, logic and spindles. docs/mechanics.md has the
// keys.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "files/placed.hpp"
#include "models/shaft.hpp"

namespace fieldloom::sim {

/// Lengths are in `units`.
struct SlideSpec {
  /// A gantry has two.
  struct Side {
    Name motor;
    double per_turn = 0;
    int joint = 0;  ///< LinuxCNC's number for it.
  };

  Name name;
  std::string units;
  std::vector<Side> sides;
  double min = 0;
  double max = 0;
  double start = 0;
  double backlash = 0;
  double max_racking = 0;
};

/// A switch, a button or a probe. It trips while the sum of its terms is from `from` to `to`.
struct ContactSpec {
  /// The position of a slide, times `weight`. With a `side`, the position at that motor.
  struct Term {
    Name slide;
    std::optional<Name> side;
    double weight = 1;
  };

  Name name;
  std::vector<Term> terms;  ///< A button has none.
  double from = 0;
  double to = 0;
  double hysteresis = 0;
  Time bounce{};
  bool normally_closed = false;
  std::optional<Name> input;
};

struct GateSpec {
  enum class Kind { all, any, invert, delay, threshold };

  Name name;
  Kind kind = Kind::all;
  std::vector<Name> inputs;
  std::optional<Name> to;
  Time on_delay{};
  Time off_delay{};
  double above = 0;
  double hysteresis = 0;
};

struct SpindleSpec {
  Name name;
  Name command;
  Name enable;
  std::optional<Name> reverse;
  std::optional<Name> encoder;  ///< CARD.encN
  double rpm_per_volt = 0;
  double max_rpm = 0;
  double run_up_seconds = 0;
  double run_down_seconds = 0;
  double at_speed_share = 0;
  bool encoder_reversed = false;
  EncoderSpec counts;
};

/// A signal that belongs to no model.
struct FreeSignalSpec {
  Name name;
  double value = 0;
  std::string hal_pin;  ///< If it is not empty, `fieldloom linuxcnc` joins the two.
};

struct MechanicsSpec {
  std::vector<FreeSignalSpec> signals;
  std::vector<SlideSpec> slides;
  std::vector<ContactSpec> contacts;
  std::vector<GateSpec> gates;
  std::vector<SpindleSpec> spindles;
};

}  // namespace fieldloom::sim
