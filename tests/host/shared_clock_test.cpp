#include "linuxcnc/shared_clock.hpp"

#include "support/rig.hpp"

namespace fieldloom::test {
namespace {

constexpr int kServoThread = 7;
constexpr int kTask = 5;
constexpr int kGuest = 3;

cli::SharedClock clock_with_two_members() {
  cli::SharedClock clock;
  clock.join(kServoThread, "servo");
  clock.join(kTask, "task");
  return clock;
}

/// The client and the microsecond of the next turn, or -1 for both if there is none.
std::pair<int, std::int64_t> next_turn(const cli::SharedClock& clock) {
  const auto turn = clock.next_turn();
  if (!turn) return {-1, -1};
  return {turn->client, turn->time / 1us};
}

TEST(SharedClock, TimeStandsStillWhileAnyMemberIsAwake) {
  cli::SharedClock clock = clock_with_two_members();
  clock.hold(false);
  clock.sleep(kServoThread, 1ms);
  clock.sleep(kGuest, 1us);
  EXPECT_THAT(next_turn(clock), testing::Pair(-1, -1));
  EXPECT_EQ(clock.awaited(), "task");
  clock.leave(kTask);
  EXPECT_THAT(next_turn(clock), testing::Pair(kGuest, 1));
  clock.wake(kGuest);
  EXPECT_THAT(next_turn(clock), testing::Pair(kServoThread, 1000)) << "nobody waits for a guest";
}

TEST(SharedClock, OfThoseDueTogetherTheFirstToJoinGoesFirst) {
  cli::SharedClock clock = clock_with_two_members();
  clock.hold(false);
  for (const int client : {kGuest, kTask, kServoThread}) clock.sleep(client, 1ms);
  for (const int client : {kServoThread, kTask, kGuest}) {
    EXPECT_THAT(next_turn(clock), testing::Pair(client, 1000));
    clock.wake(client);
    clock.sleep(client, 2ms);
  }
}

TEST(SharedClock, WhileHeldItMovesOnlyAsFarAsAGuestSleeps) {
  cli::SharedClock clock = clock_with_two_members();
  clock.sleep(kServoThread, 1ms);
  clock.sleep(kTask, 10ms);
  EXPECT_THAT(next_turn(clock), testing::Pair(-1, -1));
  clock.sleep(kGuest, 1500us);
  EXPECT_THAT(next_turn(clock), testing::Pair(kServoThread, 1000));
  clock.sleep(kServoThread, 2ms);
  EXPECT_THAT(next_turn(clock), testing::Pair(kGuest, 1500));
  clock.wake(kGuest);
  EXPECT_THAT(next_turn(clock), testing::Pair(-1, -1));
}

TEST(Pacer, NeverRunsAheadOfWallTimeEvenToMakeUpForAStall) {
  cli::Pacer pacer;
  EXPECT_EQ(pacer.wait_before(0ms, 2ms, 100ms), 2ms);
  EXPECT_EQ(pacer.wait_before(0ms, 2ms, 101ms), 1ms);
  EXPECT_EQ(pacer.wait_before(0ms, 2ms, 102ms), 0ms);
  EXPECT_EQ(pacer.wait_before(2ms, 4ms, 900ms), 0ms);
  EXPECT_EQ(pacer.wait_before(4ms, 6ms, 900ms), 2ms);
}

}  // namespace
}  // namespace fieldloom::test
