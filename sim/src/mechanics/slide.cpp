#include "mechanics/slide.hpp"

#include <algorithm>

namespace fieldloom::sim {
namespace {

// Allows for rounding in a shaft's angle, and is far below any count.
constexpr double kTouching = 1e-7;

}  // namespace

Slide::Slide(Signals& signals, SlideSpec spec, const std::vector<Shaft*>& shafts)
    : spec_(std::move(spec)),
      position_(signals.add_output(spec_.name.value + ".position")),
      at_stop_(signals.add_output(spec_.name.value + ".at_stop")) {
  for (std::size_t i = 0; i < shafts.size(); ++i) {
    Signal* shown = shafts.size() > 1 ? &signals.add_output(side_signal(spec_, i)) : nullptr;
    sides_.push_back({shafts[i], spec_.sides[i].per_turn, spec_.start, shown});
  }
  for (Side& side : sides_) {
    side.shaft->listen([this, &side] { follow(side); });
    side.shaft->confine([this, &side] { return room(side); });
    follow(side);
  }
}

std::string Slide::side_signal(const SlideSpec& spec, std::size_t side) {
  if (spec.sides.size() == 1) return spec.name.value + ".position";
  return fmt::format("{}.position.{}", spec.name.value, spec.sides[side].motor.value);
}

// The slide stays where it is until the nut has crossed the backlash, in whose middle it starts.
void Slide::follow(Side& side) {
  const double turned = side.shaft->turns() - side.shaft->spec().start_turns;
  const double nut = spec_.start + turned * side.per_turn;
  const double before = side.position;
  side.position = std::clamp(before, nut - spec_.backlash / 2, nut + spec_.backlash / 2);
  if (side.shown != nullptr) side.shown->set(side.position);

  double sum = 0;
  bool stopped = false;
  for (const Side& each : sides_) {
    sum += each.position;
    stopped |= each.position <= spec_.min + kTouching || each.position >= spec_.max - kTouching;
    // The other side of a gantry may have been waiting for this one.
    if (&each != &side && side.position != before) each.shaft->wake();
  }
  position_.set(sum / static_cast<double>(sides_.size()));
  at_stop_.set_on(stopped);
}

Shaft::Room Slide::room(const Side& side) const {
  double least = spec_.min;
  double most = spec_.max;
  for (const Side& other : sides_) {
    if (&other == &side) continue;
    least = std::max(least, other.position - spec_.max_racking);
    most = std::min(most, other.position + spec_.max_racking);
  }
  const auto turns_at = [&](double nut) {
    return side.shaft->spec().start_turns + (nut - spec_.start) / side.per_turn;
  };
  const double one_end = turns_at(least - spec_.backlash / 2);
  const double other_end = turns_at(most + spec_.backlash / 2);
  return {std::min(one_end, other_end), std::max(one_end, other_end)};
}

}  // namespace fieldloom::sim
