// How a model finds the signals that a machine file names. Errors give the place in the file.
#pragma once

#include "mechanics/specs.hpp"

namespace fieldloom::sim {

Signal& find_signal(Signals& signals, const Name& name);

/// Makes `driver` the only one to set the three lines of `encoder`, which is CARD.encN.
EncoderLines claim_encoder(Signals& signals, const Name& encoder, const std::string& driver);

/// An input that a model turns on and off. For a card's field input, on is the field voltage.
class DigitalInput {
 public:
  DigitalInput(Signals& signals, const Name& name, const std::string& driver);
  DigitalInput(const DigitalInput&) = delete;
  DigitalInput& operator=(const DigitalInput&) = delete;
  ~DigitalInput() = default;

  void set(bool on);
  /// Whether the input is high with nothing on it, so that a contact must pull it to ground.
  [[nodiscard]] bool pulled_up() const { return pulled_up_; }

 private:
  Signal& input_;
  Signal* supply_ = nullptr;
  bool pulled_up_;
  bool on_ = false;
};

}  // namespace fieldloom::sim
