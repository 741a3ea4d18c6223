#include "mechanics/spindle.hpp"

#include <algorithm>

namespace fieldloom::sim {
namespace {

constexpr double kSecondsPerMinute = 60;

EncoderLines spindle_encoder(Signals& signals, const SpindleSpec& spec) {
  if (!spec.encoder) return {};
  return claim_encoder(signals, *spec.encoder, fmt::format("the spindle '{}'", spec.name.value));
}

}  // namespace

Spindle::Spindle(Scheduler& scheduler, Signals& signals, SpindleSpec spec)
    : spec_(std::move(spec)),
      trip_(at(spec_.name.place,
               [&]() -> Signal& { return signals.add_input(spec_.name.value + ".trip"); })),
      fault_(signals.add_output(spec_.name.value + ".fault")),
      rpm_(signals.add_output(spec_.name.value + ".rpm")),
      at_speed_(signals.add_output(spec_.name.value + ".at_speed")),
      shaft_(scheduler, spec_.counts, spindle_encoder(signals, spec_),
             [this] { return next_speed(); }) {}

void Spindle::connect(Signals& signals) {
  command_ = &find_signal(signals, spec_.command);
  enable_ = &find_signal(signals, spec_.enable);
  if (spec_.reverse) reverse_ = &find_signal(signals, *spec_.reverse);
  for (Signal* cause : {command_, enable_, reverse_, &trip_}) {
    if (cause != nullptr) cause->listen([this] { on_input(); });
  }
  on_input();
}

double Spindle::wanted_rpm() const {
  if (!enable_->on() || fault_.on()) return 0;
  const double rpm =
      std::clamp(command_->get() * spec_.rpm_per_volt, -spec_.max_rpm, spec_.max_rpm);
  return reverse_ != nullptr && reverse_->on() ? -rpm : rpm;
}

void Spindle::on_input() {
  fault_.set_on(trip_.on() || (fault_.on() && enable_->on()));
  show_at_speed();
  shaft_.wake();
}

double Spindle::next_speed() {
  const double rpm = rpm_.get();
  const double gap = wanted_rpm() - rpm;
  const double seconds = gap * rpm < 0 ? spec_.run_down_seconds : spec_.run_up_seconds;
  const double most = spec_.max_rpm * to_seconds(Shaft::kStep) / seconds;
  rpm_.set(std::abs(gap) <= most ? wanted_rpm() : rpm + std::copysign(most, gap));
  show_at_speed();
  return rpm_.get() / kSecondsPerMinute * (spec_.encoder_reversed ? -1 : 1);
}

void Spindle::show_at_speed() {
  const double wanted = wanted_rpm();
  at_speed_.set_on(wanted != 0 &&
                   std::abs(rpm_.get() - wanted) <= spec_.at_speed_share * std::abs(wanted));
}

}  // namespace fieldloom::sim
