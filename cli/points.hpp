// Inputs and outputs by the names that `get` and `set` take.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "fieldloom/board.hpp"
#include "output.hpp"

namespace fieldloom::cli {

struct Reading {
  Json value;
  std::string text;
};

/// These throw Error for a name or a value that the board does not take.
std::function<Reading()> find_input(Board& board, std::string_view text);
/// Takes NAME=VALUE. The result sets the output; call it once the board is armed. Until
/// then, this also checks the value, and makes a GPIO pin an output.
std::function<void()> prepare_assignment(Board& board, std::string_view assignment);

std::vector<std::string> input_names(Board& board);
/// Splits lists of inputs at the commas that are not part of a name.
std::vector<std::string> split_names(Board& board, const std::vector<std::string>& lists);
/// Without GPIO.
std::vector<std::string> output_names(Board& board);
std::vector<std::string> node_names(std::span<MotionnetNode* const> nodes);
/// None if the board has no centre, or was opened to be watched.
std::span<MotionnetNode* const> nodes_of(Board& board);

/// For a command that only reads, watching another program's board is no failure. What an encoder
/// has to report then takes its place.
Status as_watcher(Board& board, const Status& status);

/// False if the exchange with this status left every input as it was.
inline bool has_fresh_inputs(const Status& status) {
  using enum Status::Code;
  return status.code != link_timeout && status.code != link_failed &&
         status.code != watchdog_bite && status.code != cycle_too_short;
}

}  // namespace fieldloom::cli
