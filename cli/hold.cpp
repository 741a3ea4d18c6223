#include "hold.hpp"

#include <fmt/core.h>

#include "session.hpp"

namespace fieldloom::cli {
namespace {

constexpr std::chrono::milliseconds kHoldWatchdog{100};
constexpr double kLongestHoldSeconds = 86400;

}  // namespace

void check_hold(double seconds) {
  if (!(seconds >= 0 && seconds <= kLongestHoldSeconds)) {
    throw UsageError(fmt::format("--hold takes 0 to {} seconds", kLongestHoldSeconds));
  }
}

void arm_to_hold(Board& board) {
  catch_interrupts();
  board.arm(kHoldWatchdog);
}

void hold(Board& board, double seconds, const std::function<bool()>& unfinished) {
  const auto end = board.now() + std::chrono::duration<double>(seconds);
  while ((unfinished() || board.now() < end) && !interrupted()) {
    if (const Status status = slow_cycle(board); !status) throw Error(status.message());
  }
}

Status slow_cycle(Board& board) {
  constexpr int kMaxPeriods = 40;
  Status status;
  for (int i = 0; i < kMaxPeriods; ++i) {
    status = board.exchange();
    board.wait_next(kHoldPeriod);
    if (status.code != Status::Code::cycle_too_short) break;
  }
  return status;
}

}  // namespace fieldloom::cli
