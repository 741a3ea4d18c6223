#pragma once

#include <vector>

#include "mechanics/specs.hpp"

namespace fieldloom::sim {

/// A table or a gantry on its screws, between two hard stops.
class Slide {
 public:
  /// `shafts` has one for each of the spec's sides.
  Slide(Signals& signals, SlideSpec spec, const std::vector<Shaft*>& shafts);
  Slide(const Slide&) = delete;
  Slide& operator=(const Slide&) = delete;
  ~Slide() = default;

  /// The signal of the slide's position at one motor, which on a gantry is not that of its middle.
  static std::string side_signal(const SlideSpec& spec, std::size_t side);

  [[nodiscard]] const SlideSpec& spec() const { return spec_; }

 private:
  struct Side {
    Shaft* shaft;
    double per_turn;
    double position;
    Signal* shown;  // null unless this is a gantry
  };

  void follow(Side& side);
  [[nodiscard]] Shaft::Room room(const Side& side) const;

  SlideSpec spec_;
  Signal& position_;
  Signal& at_stop_;
  std::vector<Side> sides_;
};

}  // namespace fieldloom::sim
