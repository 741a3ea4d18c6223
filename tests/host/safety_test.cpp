#include "support/bench.hpp"

namespace fieldloom::test {
namespace {

/// An armed board with a drive, a field output and a GPIO pin on.
class Running : public testing::Test, protected Bench {
 protected:
  Running() {
    board.gpio(17).configure(Gpio::Mode::inverted_output);
    board.arm(5ms);
    command_on();
    good_cycles(2);
    EXPECT_EQ(things_on(), 4);
  }

  void command_on() {
    remote(1).output("analogout0").set(5);
    remote(1).output("analogena").set(1);
    remote(0).output("output").set_bit(3, true);
    board.gpio(17).set(true);
  }
  int things_on() {
    int on = machine.get("gpio17.out") == 0 ? 1 : 0;
    for (const char* signal : {"card0.aout0", "card0.ena0", "card0.output3"})
      on += machine.get(signal) != 0 ? 1 : 0;
    return on;
  }
};

TEST_F(Running, AfterALinkCutOutputsStayOffUntilArmedOnPurpose) {
  machine.set("link.cut", 1);
  for (int i = 0; i < 3; ++i) EXPECT_EQ(cycles(1).code, Code::link_timeout);
  EXPECT_EQ(things_on(), 3) << "the board's own pins go first";
  machine.run_for(42ms);
  EXPECT_EQ(things_on(), 0);

  machine.set("link.cut", 0);
  for (int i = 0; i < 30; ++i) {
    command_on();
    EXPECT_EQ(cycles(1).code, Code::watchdog_bite);
    ASSERT_EQ(things_on(), 0);
  }
  EXPECT_FALSE(board.armed());
  EXPECT_TRUE(board.watchdog_bitten());

  board.arm(5ms);
  good_cycles(3);
  EXPECT_EQ(things_on(), 0) << "old outputs are not replayed";
  command_on();
  good_cycles(1);
  EXPECT_EQ(things_on(), 4);
}

TEST_F(Running, AShortStallStillEndsWithTheRemotesOff) {
  machine.run_for(6ms);
  for (int i = 0; i < 180; ++i) ASSERT_EQ(cycles(1).code, Code::watchdog_bite);
  EXPECT_EQ(things_on(), 0);
}

TEST_F(Running, DisarmAfterABiteDoesNotWaitForTheRemotesWatchdogs) {
  machine.run_for(6ms);
  EXPECT_EQ(cycles(1).code, Code::watchdog_bite);
  board.disarm();
  EXPECT_EQ(things_on(), 0);
  EXPECT_FALSE(board.watchdog_bitten());
  good_cycles(2);
}

TEST_F(Running, OneLostReplyDoesNotCostTheWatchdog) {
  machine.set("link.lose_requests", 1);
  EXPECT_EQ(cycles(1).code, Code::link_timeout);
  good_cycles(2);
  EXPECT_EQ(things_on(), 4);
}

TEST_F(Running, AThousandFailedSendsLeaveNothingToReplay) {
  machine.set("link.cut", 1);
  for (int i = 0; i < 1000; ++i) {
    remote(1).output("analogout0").set(-1 - i % 9);
    ASSERT_FALSE(board.exchange(2us));
  }
  std::vector<double> volts;
  sim::Signal& output = world_of(machine).signals().find("card0.aout0");
  output.listen([&] { volts.push_back(output.get()); });
  machine.set("link.cut", 0);
  remote(1).output("analogout0").set(10);
  good_cycles(3);
  EXPECT_THAT(volts, ElementsAre(10));
  board.disarm();
}

TEST_F(Running, DisarmingAndClosingTurnEverythingOffAtOnce) {
  board.disarm();
  EXPECT_EQ(things_on(), 0);
  machine.run_for(6ms);
  good_cycles(1);

  board.arm(5ms);
  command_on();
  good_cycles(1);
  { const Board closing = std::move(board); }
  EXPECT_EQ(things_on(), 0);
  EXPECT_FALSE(Board(machine.link(), no_channels()).watchdog_bitten());
}

TEST_F(Running, ANewHostSeesTheOldBiteAndCanClearIt) {
  // The first host is as good as killed: it makes no more calls.
  Board second(machine.link(), card_options());
  EXPECT_TRUE(second.watchdog_bitten());
  EXPECT_EQ(things_on(), 0);
  EXPECT_TRUE(second.exchange());
  EXPECT_TRUE(second.watchdog_bitten());
  second.arm(5ms);
  EXPECT_TRUE(second.exchange());
  EXPECT_FALSE(second.watchdog_bitten());
}

TEST_F(Running, ASecondHostCannotOpenABoardThatIsInUse) {
  // Whenever the second host waits, the first one runs.
  struct Intruder : LinkWrapper {
    Intruder(std::unique_ptr<Link> link, Bench& first)
        : LinkWrapper(std::move(link)), owner(first) {}
    void sleep_until(std::chrono::nanoseconds time) noexcept override {
      EXPECT_TRUE(owner.board.exchange());
      LinkWrapper::sleep_until(time);
    }
    Bench& owner;
  };
  Bench& first = *this;
  EXPECT_THAT(error_of([&] { Board(std::make_unique<Intruder>(machine.link(), first)); }),
              HasSubstr("the board is in use"));
  EXPECT_EQ(things_on(), 4);
}

TEST_F(Running, AMasterThatSomeoneStopsIsReportedAndNotStartedAgain) {
  ASSERT_EQ(machine.link()->transact(write_command(kCommand, 0x0800), {}, 1ms), LinkResult::ok);
  machine.run_for(100us);
  EXPECT_EQ(cycles(10).code, Code::remote_stopped);
  EXPECT_EQ(remote(1).status().code, Code::remote_stopped);
}

TEST_F(Running, AssigningAnotherBoardTurnsEverythingOff) {
  board = Board::open("sim:", no_channels());
  EXPECT_EQ(things_on(), 0);
  EXPECT_FALSE(board.armed());
}

TEST_F(Running, BadSettingsChangeNothing) {
  EXPECT_THAT(error_of([&] { board.arm(0ms); }), HasSubstr("outside 0.1 to 10000 ms"));
  EXPECT_THAT(error_of([&] { board.gpio(18).configure(Gpio::Mode::output); }), HasSubstr("armed"));
  EXPECT_THAT(error_of([&] { static_cast<void>(board.gpio(34)); }), HasSubstr("0 to 33"));
  EXPECT_THAT(error_of([&] { static_cast<void>(board.encoder(-1)); }), HasSubstr("no encoder -1"));
  good_cycles(1);
  EXPECT_EQ(things_on(), 4);
}

TEST(Bite, EndsHomingBecauseTheMultiplexerStops) {
  Bench bench(kCardOnly, no_channels());
  bench.board.arm(1ms);
  bench.board.encoder(0).home_to_index();
  bench.good_cycles(1);
  for (const char* line : {"card0.enc0.z", "card0.enc1.a"}) bench.machine.set(line, 1);
  bench.good_cycles(2);
  EXPECT_TRUE(bench.board.encoder(0).homed());
  bench.board.disarm();
  bench.board.arm(1ms);
  EXPECT_TRUE(bench.board.encoder(0).homed());

  // This bite is never seen by an exchange.
  bench.machine.run_for(2ms);
  bench.board.arm(1ms);
  bench.good_cycles(2);
  EXPECT_FALSE(bench.board.encoder(0).homed());
  EXPECT_EQ(bench.board.encoder(0).position(), 0);
}

TEST(GpioPins, EachModeDrivesOnlyWhileArmed) {
  Bench bench("version = 1\n[[wire]]\nfrom = 'gpio20.out'\nto = 'gpio30.in'", no_channels());
  Board& board = bench.board;
  const auto levels = [&] {
    bench.good_cycles(2);
    std::string text;
    for (const int pin : {20, 21, 22, 30}) text += board.gpio(pin).get() ? 'H' : 'L';
    return text;
  };
  const auto set_all = [&] {
    for (const int pin : {20, 21, 22}) board.gpio(pin).set(true);
  };
  board.gpio(20).configure(Gpio::Mode::output);
  board.gpio(21).configure(Gpio::Mode::inverted_output);
  board.gpio(22).configure(Gpio::Mode::open_drain);
  EXPECT_THAT(error_of([&] { board.gpio(7).configure(Gpio::Mode::output); }),
              HasSubstr("encoder select"));
  set_all();
  EXPECT_EQ(levels(), "HHHH");
  board.arm(5ms);
  EXPECT_EQ(levels(), "LHHL");
  bench.machine.set("gpio22.in", 0);
  EXPECT_EQ(levels(), "LHLL");
  bench.machine.set("gpio22.in", 1);
  set_all();
  board.set_leds(0b0110);
  EXPECT_EQ(levels(), "HLLH");
  EXPECT_EQ(bench.machine.get("board.leds"), 0b0110);
}

}  // namespace
}  // namespace fieldloom::test
