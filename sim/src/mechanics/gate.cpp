#include "mechanics/gate.hpp"

#include <algorithm>

namespace fieldloom::sim {
namespace {

// With this delay, no loop of gates can keep time from advancing.
constexpr Time kGateDelay = std::chrono::microseconds(1);

}  // namespace

Gate::Gate(Scheduler& scheduler, Signals& signals, GateSpec spec)
    : spec_(std::move(spec)),
      output_(signals.add_output(spec_.name.value)),
      timer_(scheduler, [this] { switch_over(); }) {}

void Gate::connect(Signals& signals) {
  for (const Name& name : spec_.inputs) {
    inputs_.push_back(&find_signal(signals, name));
    inputs_.back()->listen([this] { on_input(); });
  }
  if (spec_.to) {
    driven_.emplace(signals, *spec_.to, fmt::format("the logic '{}'", spec_.name.value));
    driven_->set(false);
  }
  on_input();
}

bool Gate::wanted() const {
  switch (spec_.kind) {
    case GateSpec::Kind::all:
      return std::ranges::all_of(inputs_, &Signal::on);
    case GateSpec::Kind::invert:
      return !inputs_[0]->on();
    case GateSpec::Kind::threshold:
      return inputs_[0]->get() > spec_.above - (output_.on() ? spec_.hysteresis : 0);
    case GateSpec::Kind::any:
    case GateSpec::Kind::delay:
      break;
  }
  return std::ranges::any_of(inputs_, &Signal::on);
}

// A change that is taken back within the delay never shows.
void Gate::on_input() {
  if (wanted() == output_.on()) {
    timer_.stop();
  } else if (!timer_.running()) {
    timer_.start_in(std::max(output_.on() ? spec_.off_delay : spec_.on_delay, kGateDelay));
  }
}

void Gate::switch_over() {
  output_.set_on(!output_.on());
  if (driven_) driven_->set(output_.on());
}

}  // namespace fieldloom::sim
