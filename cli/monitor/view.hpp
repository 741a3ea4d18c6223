#pragma once

#include "monitor/panel.hpp"

namespace fieldloom::cli {

/// A piece of the screen, which ends within it.
struct Patch {
  enum class Look { plain, heading, selected, alarm };

  int row = 0;
  int column = 0;
  std::string text;
  Look look = Look::plain;
};

/// The monitor's screen. All of it is ASCII, so a byte is a column.
std::vector<Patch> view_of(const Panel& panel, const std::string& link, int rows, int columns);

}  // namespace fieldloom::cli
