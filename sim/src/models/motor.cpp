#include "models/motor.hpp"

#include <algorithm>
#include <numbers>
#include <utility>

namespace fieldloom::sim {
namespace {

constexpr double kRadiansPerTurn = 2 * std::numbers::pi;

}  // namespace

Motor::Motor(Scheduler& scheduler, Signals& signals, MotorSpec spec,
             const MotorTerminals& terminals)
    : spec_(std::move(spec)),
      terminals_(terminals),
      held_(signals.add_input(spec_.name + ".held")),
      held_speed_(signals.add_input(spec_.name + ".held_speed", -1e7, 1e7)),
      load_torque_(signals.add_input(spec_.name + ".load_torque", -1e6, 1e6)),
      shown_count_(signals.add_output(spec_.name + ".count")),
      shown_speed_(signals.add_output(spec_.name + ".speed")),
      shaft_(scheduler, {spec_.counts_per_turn, spec_.index_width, spec_.start_turns},
             terminals.encoder, [this] { return next_speed(); }) {
  for (Signal* cause :
       {&terminals_.command_volts, &terminals_.enable, &held_, &held_speed_, &load_torque_}) {
    cause->listen([this] { shaft_.wake(); });
  }
  if (spec_.can_trip) add_fault(signals);
  shaft_.listen([this] { show_shaft(); });
  show_shaft();
}

// As on most drives, the fault stays until its cause is gone and the enable has been taken away.
void Motor::add_fault(Signals& signals) {
  Signal& trip = signals.add_input(spec_.name + ".trip");
  Signal& fault = signals.add_output(spec_.name + ".fault");
  const auto update = [this, &trip, &fault] {
    tripped_ = trip.on() || (tripped_ && terminals_.enable.on());
    fault.set_on(tripped_);
    shaft_.wake();
  };
  trip.listen(update);
  terminals_.enable.listen(update);
}

// The linear terms are taken at the end of the step, which is stable for any inertia and gain.
double Motor::next_speed() const {
  if (held_.on()) return held_speed_.get();
  const double inertia_rate = spec_.inertia / to_seconds(Shaft::kStep);
  const double momentum =
      inertia_rate * shaft_.turns_per_second() * kRadiansPerTurn + load_torque_.get();
  const bool driving = terminals_.enable.on() && !tripped_;
  const double friction = spec_.coulomb_friction + (driving ? 0 : spec_.brake_torque);
  const auto speed_with = [&](double torque, double damping) {
    const double push = momentum + torque;
    return std::copysign(std::max(std::abs(push) - friction, 0.0), push) /
           (inertia_rate + spec_.viscous_friction + damping);
  };

  double torque = 0;
  if (driving) {
    const double volts = terminals_.command_volts.get();
    torque = volts * spec_.torque_per_volt;
    if (spec_.drive == MotorSpec::Drive::velocity) {
      const double wanted = volts * spec_.turns_per_second_per_volt * kRadiansPerTurn;
      const double gain = spec_.velocity_gain;
      const double speed = speed_with(gain * wanted, gain);
      torque = gain * (wanted - speed);
      if (std::abs(torque) <= spec_.max_torque) return speed / kRadiansPerTurn;
    }
  }
  return speed_with(std::clamp(torque, -spec_.max_torque, spec_.max_torque), 0) / kRadiansPerTurn;
}

void Motor::show_shaft() {
  shown_count_.set(static_cast<double>(shaft_.count()));
  shown_speed_.set(shaft_.turns_per_second());
}

}  // namespace fieldloom::sim
