#include "mechanics/contact.hpp"

#include <algorithm>

namespace fieldloom::sim {
namespace {

// A contact that bounces springs back three times, at even intervals.
constexpr int kReboundEdges = 6;

}  // namespace

Contact::Contact(Scheduler& scheduler, Signals& signals, ContactSpec spec,
                 std::vector<Signal*> positions)
    : spec_(std::move(spec)),
      positions_(std::move(positions)),
      pressed_(signals.add_input(spec_.name.value + ".pressed")),
      stuck_(signals.add_input(spec_.name.value + ".stuck")),
      broken_(signals.add_input(spec_.name.value + ".broken")),
      tripped_(signals.add_output(spec_.name.value + ".tripped")),
      closed_(signals.add_output(spec_.name.value + ".closed")),
      bounce_timer_(scheduler, [this] { bounce(); }) {
  for (Signal* cause : positions_) cause->listen([this] { sense(); });
  for (Signal* cause : {&pressed_, &stuck_}) cause->listen([this] { sense(); });
  broken_.listen([this] { show(); });
  sense();
  // A switch that starts on its cam has long since settled.
  rebounds_left_ = 0;
  bounce_timer_.stop();
  show();
}

void Contact::sense() {
  double sum = 0;
  for (std::size_t i = 0; i < positions_.size(); ++i) {
    sum += spec_.terms[i].weight * positions_[i]->get();
  }
  const double reach = on_cam_ ? spec_.hysteresis : 0;
  on_cam_ = !positions_.empty() && sum >= spec_.from - reach && sum <= spec_.to + reach;

  const bool trips = on_cam_ || pressed_.on();
  if (stuck_.on() || trips == tripped_.on()) return;
  tripped_.set_on(trips);
  if (spec_.bounce > Time(0)) {
    rebounds_left_ = kReboundEdges;
    bounce_timer_.start_in(spec_.bounce / kReboundEdges);
  }
  show();
}

void Contact::bounce() {
  if (--rebounds_left_ > 0) bounce_timer_.start_in(spec_.bounce / kReboundEdges);
  show();
}

void Contact::show() {
  const bool moved_over = tripped_.on() != (rebounds_left_ % 2 == 1);
  closed_.set_on(moved_over != spec_.normally_closed && !broken_.on());
}

Circuit::Circuit(Signals& signals, const Name& input, Contact& first)
    : input_(signals, input, fmt::format("the switch '{}'", first.spec().name.value)),
      series_(first.spec().normally_closed) {
  add(first);
}

void Circuit::add(Contact& contact) {
  if (contact.spec().normally_closed != series_) {
    detail::fail(
        "the switches on one input must be all normally closed, in series, or all normally open, "
        "in parallel; join others with [[logic]]");
  }
  contacts_.push_back(&contact.closed());
  contact.closed().listen([this] { update(); });
  update();
}

void Circuit::update() {
  const bool conducts = series_ ? std::ranges::all_of(contacts_, &Signal::on)
                                : std::ranges::any_of(contacts_, &Signal::on);
  input_.set(conducts != input_.pulled_up());
}

}  // namespace fieldloom::sim
