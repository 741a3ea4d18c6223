// Two programs on one board.
#include "support/bench.hpp"

namespace fieldloom::test {
namespace {

BoardOptions analog_only() {
  BoardOptions options = no_channels();
  options.channels[1].enabled = true;
  return options;
}

/// Gateware of an earlier release: it ignores claims, and so never says that it granted one.
class WithoutClaims final : public LinkWrapper {
 public:
  using LinkWrapper::LinkWrapper;

  LinkResult transact(std::span<const std::uint8_t> request, std::span<std::uint8_t> reply,
                      std::chrono::nanoseconds timeout) noexcept override {
    ByteList changed(request.begin(), request.end());
    const ByteList write_to_pet = {0x00, 0x0E};
    if (changed.size() >= 8 && std::ranges::equal(request.subspan(2, 2), write_to_pet) &&
        changed[7] != 0x5A) {
      changed[7] = 0;
    }
    return LinkWrapper::transact(changed, reply, timeout);
  }
};

class TwoBoards {
 protected:
  explicit TwoBoards(bool claims) : claims_(claims) {
    world_of(machine_).signals().find("card0.ena0").listen([this] { ++enable_changes_; });
  }

  std::unique_ptr<Link> link() {
    return claims_ ? machine_.link() : std::make_unique<WithoutClaims>(machine_.link());
  }
  Code cycle(Board& board) {
    const Status status = board.exchange();
    machine_.run_for(250us);
    return status.code;
  }
  void enable(Board& board) {
    board.arm(5ms);
    board.smart_serial().remote(1).output("analogena").set(1);
    EXPECT_EQ(cycle(board), Code::ok);
    EXPECT_EQ(machine_.get("card0.ena0"), 1);
  }

  bool claims_;
  sim::Simulation machine_ = sim::Simulation::from_text(kCardOnly);
  int enable_changes_ = 0;
  Board early_{link(), analog_only()};
  Board late_{link(), analog_only()};
};

class TwoPrograms : public testing::TestWithParam<bool>, protected TwoBoards {
 protected:
  TwoPrograms() : TwoBoards(GetParam()) {}
};

class TwoProgramsWithClaims : public testing::Test, protected TwoBoards {
 protected:
  TwoProgramsWithClaims() : TwoBoards(true) {}
};

TEST_P(TwoPrograms, TheOneThatDidNotArmWritesNothingAndIsToldWhy) {
  enable(late_);
  for (int i = 0; i < 5; ++i) {
    EXPECT_EQ(cycle(early_), Code::in_use);
    EXPECT_EQ(cycle(late_), Code::ok);
  }
  EXPECT_THAT(early_.exchange().message(), HasSubstr("another program has armed the board"));
  EXPECT_THAT(error_of([&] { early_.arm(5ms); }), HasSubstr("in use"));
  EXPECT_THAT(error_of([&] { early_.smart_serial().remote(1).parameters().get("swrevision"); }),
              HasSubstr("another program has armed the board"));
  { const Board closing = std::move(early_); }
  EXPECT_EQ(cycle(late_), Code::ok);
  EXPECT_EQ(enable_changes_, 1);
}

TEST_P(TwoPrograms, ItsDisarmLeavesTheOthersWatchdogRunning) {
  enable(late_);
  early_.disarm();
  EXPECT_EQ(cycle(late_), Code::ok);
  EXPECT_EQ(enable_changes_, 1);
  machine_.run_for(6ms);
  EXPECT_EQ(cycle(late_), Code::watchdog_bite);
}

TEST_P(TwoPrograms, ItsExchangesDoNotFeedTheOthersWatchdog) {
  enable(late_);
  for (int i = 0; i < 24; ++i) cycle(early_);
  EXPECT_EQ(cycle(late_), Code::watchdog_bite);
}

TEST_P(TwoPrograms, TheyCanTakeTurns) {
  enable(late_);
  EXPECT_EQ(cycle(early_), Code::in_use);
  late_.disarm();
  enable(early_);
  EXPECT_EQ(cycle(late_), Code::in_use);
  EXPECT_EQ(cycle(early_), Code::ok);
}

TEST_F(TwoProgramsWithClaims, OneThatWakesAfterItsBiteCannotTouchTheNewOwnersOutputs) {
  enable(early_);
  machine_.run_for(6ms);
  enable(late_);
  enable_changes_ = 0;
  early_.smart_serial().remote(1).output("analogena").set(0);
  EXPECT_EQ(cycle(early_), Code::watchdog_bite);
  { const Board closing = std::move(early_); }
  EXPECT_EQ(cycle(late_), Code::ok);
  EXPECT_EQ(enable_changes_, 0);
}

INSTANTIATE_TEST_SUITE_P(Gateware, TwoPrograms, testing::Bool(),
                         [](const auto& test) { return test.param ? "WithClaims" : "Without"; });

TEST(ArmingAtOnce, ExactlyOneWinsWhereverTheOtherCutsIn) {
  auto machine = sim::Simulation::from_text(kBare);
  Board rival(machine.link(), no_channels());
  int requests_left = -1;
  Board board(std::make_unique<WatchedLink>(machine.link(),
                                            [&](auto) {
                                              if (requests_left-- == 0)
                                                error_of([&] { rival.arm(5ms); });
                                            }),
              no_channels());
  int rival_wins = 0;
  for (int place = 0; requests_left < 0; ++place) {
    requests_left = place;
    error_of([&] { board.arm(5ms); });
    ASSERT_NE(board.armed(), rival.armed()) << place;
    Board& winner = board.armed() ? board : rival;
    rival_wins += rival.armed() ? 1 : 0;
    const int left = std::exchange(requests_left, -1);
    EXPECT_EQ(winner.exchange().message(), "ok") << place;
    winner.disarm();
    requests_left = left;
  }
  EXPECT_EQ(rival_wins, 1) << "the first request of arm() takes the board";
}

TEST(Watching, ShowsEncodersAndPinsAndDisturbsNothing) {
  Bench owner("version = 1\n[[card]]\n[[motor]]\n", analog_only());
  owner.board.arm(2ms);
  owner.remote(1).output("analogout0").set(1);
  owner.remote(1).output("analogena").set(1);
  struct TakingTurns : LinkWrapper {
    TakingTurns(std::unique_ptr<Link> link, Board& first)
        : LinkWrapper(std::move(link)), other(first) {}
    void sleep_until(std::chrono::nanoseconds time) noexcept override {
      EXPECT_EQ(other.exchange().message(), "ok");
      LinkWrapper::sleep_until(time);
    }
    Board& other;
  };
  std::optional<Board> watcher(std::in_place,
                               std::make_unique<TakingTurns>(owner.machine.link(), owner.board),
                               BoardOptions{.watch_if_in_use = true});
  EXPECT_TRUE(watcher->smart_serial().remotes().empty());
  EXPECT_THAT(error_of([&] { watcher->arm(5ms); }), HasSubstr("open it again"));

  owner.machine.set("gpio20.in", 0);
  std::array<std::int64_t, 2> positions{};
  for (std::int64_t& position : positions) {
    owner.good_cycles(8);
    EXPECT_EQ(watcher->exchange().code, Code::in_use);
    position = watcher->encoder(0).position();
  }
  // 1 V is 20,000 counts/s, and eight cycles take a little over 2 ms.
  EXPECT_NEAR(static_cast<double>(positions[1] - positions[0]), 42, 3);
  EXPECT_FALSE(watcher->gpio(20).get());
  watcher.reset();
  owner.good_cycles(2);
  EXPECT_EQ(owner.machine.get("card0.ena0"), 1);
}

}  // namespace
}  // namespace fieldloom::test
