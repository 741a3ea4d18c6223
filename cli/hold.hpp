// Running a board from the command line, slowly enough for a desktop system and a USB link.
#pragma once

#include <functional>

#include "fieldloom/board.hpp"

namespace fieldloom::cli {

/// Well inside the remotes' 50 ms.
constexpr std::chrono::milliseconds kHoldPeriod{5};

/// Throws UsageError for a time that --hold does not take.
void check_hold(double seconds);
/// From here on Ctrl-C only ends hold().
void arm_to_hold(Board& board);
/// Runs cycles for that long, and while `unfinished`. Throws Error at the first problem.
void hold(Board& board, double seconds, const std::function<bool()>& unfinished);
/// At a low baud rate one cycle takes several periods.
Status slow_cycle(Board& board);

}  // namespace fieldloom::cli
