#pragma once

#include <string>

#include "models/shaft.hpp"

namespace fieldloom::sim {

/// SI units, with angles in turns where the name says so.
struct MotorSpec {
  enum class Drive { velocity, torque };

  std::string name;
  Drive drive = Drive::velocity;
  double turns_per_second_per_volt = 5;
  double velocity_gain = 0.05;  ///< N m for each rad/s of error.
  double torque_per_volt = 0.2;
  double max_torque = 2;
  double inertia = 1e-4;
  double viscous_friction = 1e-4;
  double coulomb_friction = 0.005;
  double brake_torque = 0;  ///< Further friction while the drive is off.
  bool can_trip = false;    ///< It has the signals `trip` and `fault`.
  std::int64_t counts_per_turn = 4000;
  std::int64_t index_width = 1;  ///< In counts, from count 0 of each turn up.
  double start_turns = 0;
};

struct MotorTerminals {
  Signal& command_volts;
  Signal& enable;
  EncoderLines encoder;
};

/// A drive, and the shaft that it turns.
class Motor {
 public:
  Motor(Scheduler& scheduler, Signals& signals, MotorSpec spec, const MotorTerminals& terminals);

  [[nodiscard]] const std::string& name() const { return spec_.name; }
  Shaft& shaft() { return shaft_; }

 private:
  void add_fault(Signals& signals);
  [[nodiscard]] double next_speed() const;
  void show_shaft();

  MotorSpec spec_;
  MotorTerminals terminals_;
  Signal& held_;
  Signal& held_speed_;
  Signal& load_torque_;
  Signal& shown_count_;
  Signal& shown_speed_;
  bool tripped_ = false;
  Shaft shaft_;
};

}  // namespace fieldloom::sim
