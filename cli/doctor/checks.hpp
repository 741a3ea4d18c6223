// The checks of `fieldloom doctor`. None arms the board.
#pragma once

#include <chrono>
#include <string>
#include <vector>

#include "fieldloom/board.hpp"
#include "hostmot2/registers.hpp"

namespace fieldloom::cli {

struct Finding {
  enum class Level { ok, note, problem };

  Level level = Level::ok;
  std::string subject;
  std::string text;
};

using Findings = std::vector<Finding>;

Findings check_link(Link& link);
/// A silent channel is a problem if it is in `expected`, or if it is half of a 7I77.
Findings check_channels(Board& board, const BoardOptions& options,
                        const std::vector<int>& expected);
/// Looks at the encoders for `time`, in which the user may turn a shaft.
Findings check_encoders(Board& board, detail::Registers& registers, std::chrono::nanoseconds time);
/// Measures the encoder cables' delay, which spoils the counts. So it comes last.
Findings check_encoder_delay(const BoardInfo& info, detail::Registers& registers);

}  // namespace fieldloom::cli
