#pragma once

#include <vector>

#include "mechanics/terminals.hpp"

namespace fieldloom::sim {

/// A switch, a button or a probe.
class Contact {
 public:
  /// `positions` has a signal for each of the spec's terms.
  Contact(Scheduler& scheduler, Signals& signals, ContactSpec spec, std::vector<Signal*> positions);

  [[nodiscard]] const ContactSpec& spec() const { return spec_; }
  Signal& closed() { return closed_; }

 private:
  void sense();
  void bounce();
  void show();

  ContactSpec spec_;
  std::vector<Signal*> positions_;
  Signal& pressed_;
  Signal& stuck_;
  Signal& broken_;
  Signal& tripped_;
  Signal& closed_;
  Timer bounce_timer_;
  bool on_cam_ = false;
  int rebounds_left_ = 0;  // while it is odd, the contact is back where it came from
};

/// The contacts on one input: normally closed ones in series, or normally open ones in parallel.
/// Either way, any one of them that trips changes the input.
class Circuit {
 public:
  Circuit(Signals& signals, const Name& input, Contact& first);

  /// Throws Error if the contact is not of the same kind as the first.
  void add(Contact& contact);

 private:
  void update();

  DigitalInput input_;
  bool series_;
  std::vector<Signal*> contacts_;
};

}  // namespace fieldloom::sim
