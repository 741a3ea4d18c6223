#include <fmt/core.h>

#include <cmath>
#include <random>

#include "models/serial_channels.hpp"
#include "support/bench.hpp"

namespace fieldloom::test {
namespace {

std::string remote_with(const std::string& fields) {
  return "version = 1\n[[remote]]\nname = 'r'\nchannel = 0\nfield = [\n" + fields + "]\n";
}

BoardOptions first_channel() {
  BoardOptions options = no_channels();
  options.channels[0].enabled = true;
  return options;
}

TEST(ProcessData, OddWidthsPaddingAndRegisterBordersMakeAnExactRoundTrip) {
  const std::array widths{1, 7, 19, 5, 41, 13};
  std::string fields;
  for (const std::string way : {"input", "output"}) {
    for (std::size_t i = 0; i < widths.size(); ++i) {
      fields +=
          fmt::format("{{name = '{}{}', bits = {}, direction = '{}'}},\n", way, i, widths[i], way);
      if (i % 2 == (way == "input" ? 0 : 1))
        fields += fmt::format("{{type = 'pad', bits = 3, direction = '{}'}},\n", way);
    }
  }
  Bench bench(remote_with(fields), first_channel());
  bench.board.arm(5ms);
  std::mt19937_64 random(1);
  for (int round = 0; round < 20; ++round) {
    std::array<std::uint64_t, 12> values{};
    for (std::size_t i = 0; i < values.size(); ++i) values[i] = random() >> (64 - widths[i % 6]);
    for (std::size_t i = 0; i < 6; ++i) {
      bench.machine.set(fmt::format("r.input{}", i), static_cast<double>(values[i]));
      bench.remote(0).output(fmt::format("output{}", i)).set_raw(values[6 + i]);
    }
    bench.good_cycles(2);
    for (std::size_t i = 0; i < 6; ++i) {
      ASSERT_EQ(bench.remote(0).input(fmt::format("input{}", i)).raw(), values[i]);
      ASSERT_EQ(bench.machine.get(fmt::format("r.output{}", i)),
                static_cast<double>(values[6 + i]));
    }
  }
}

/// Fields that come back as they were sent, so that the raw value of a setting can be seen.
class Scaling : public testing::Test, protected Bench {
 protected:
  Scaling()
      : Bench(
            remote_with(
                "{name = 's', type = 'signed', bits = 12, max = 10, direction = 'both'},"
                "{name = 'u', type = 'unsigned', bits = 8, min = 4, max = 20, direction = 'both'},"
                "{name = 'b', type = 'boolean', bits = 3, direction = 'both'},"
                "{name = 'f', type = 'float', direction = 'both'},"
                "{name = 'n', type = 'signed', bits = 9, direction = 'both'},"
                "{name = 'w', bits = 5, direction = 'both'}"),
            first_channel()) {
    board.arm(5ms);
  }
  Input echo(const char* name, double value) {
    remote(0).output(name).set(value);
    good_cycles(2);
    return remote(0).input(name);
  }
};

TEST_F(Scaling, SignedIsRawTimesMaxOverTheLargestPositiveValue) {
  EXPECT_EQ(echo("s", 10).raw(), 2047U);
  EXPECT_EQ(echo("s", -10).raw(), 4096U - 2047);
  EXPECT_EQ(echo("s", 0).raw(), 0U);
  EXPECT_EQ(echo("s", -2.5).raw(), 4096U - 512);
  EXPECT_DOUBLE_EQ(remote(0).input("s").get(), -512 * 10.0 / 2047);
  EXPECT_DOUBLE_EQ(machine.get("r.s"), -512 * 10.0 / 2047);
  EXPECT_EQ(echo("s", INFINITY).raw(), 2047U);
  EXPECT_EQ(echo("s", -1e30).raw(), 4096U - 2047);
}

TEST_F(Scaling, UnsignedRunsFromMinToMax) {
  EXPECT_EQ(echo("u", 20).raw(), 255U);
  EXPECT_EQ(echo("u", 0).raw(), 0U);
  EXPECT_EQ(echo("u", 7.2).raw(), 51U);
  EXPECT_DOUBLE_EQ(remote(0).input("u").get(), 7.2);
}

TEST_F(Scaling, OtherTypesAreNotScaled) {
  EXPECT_EQ(echo("b", 1).raw(), 7U);
  EXPECT_EQ(remote(0).input("b").get(), 1);
  EXPECT_EQ(echo("b", 0).get(), 0);
  EXPECT_EQ(echo("f", -1.5).raw(), 0xBFC0'0000U);
  EXPECT_EQ(remote(0).input("f").get(), -1.5);
  EXPECT_EQ(echo("n", -300).get(), -256);
  EXPECT_EQ(echo("n", 300).get(), 255);
}

TEST_F(Scaling, BitsBeyondAFieldTouchNothingElse) {
  Output nine = remote(0).output("n");
  nine.set_raw(~0ULL);
  for (const int bit : {-1, 9, 200}) nine.set_bit(bit, true);
  nine.set_bit(0, false);
  good_cycles(2);
  EXPECT_EQ(remote(0).input("n").raw(), 0x1FEU);
  EXPECT_EQ(remote(0).input("w").raw() | remote(0).input("f").raw(), 0U);
  EXPECT_FALSE(remote(0).input("f").bit(33));
}

TEST_F(Scaling, NanTurnsTheOutputOffAndIsReported) {
  echo("s", 5);
  remote(0).output("s").set(NAN);
  EXPECT_EQ(cycles(1).code, Code::bad_output);
  EXPECT_EQ(machine.get("r.s"), 0);
  good_cycles(1);
}

class Cycle : public testing::Test, protected Bench {
 protected:
  Cycle() { board.arm(5ms); }
};

TEST(Unarmed, InputsAreReadAndOutputsStayOff) {
  Bench bench;
  bench.remote(0).output("output").set_raw(1);
  bench.machine.set("card0.input4", 24);
  bench.machine.run_for(55ms);
  bench.good_cycles(2);
  EXPECT_EQ(bench.remote(0).input("input").raw(), 16U);
  bench.board.arm(5ms);
  bench.good_cycles(2);
  EXPECT_EQ(bench.machine.get("card0.output0"), 0) << "arming starts from off";
}

TEST_F(Cycle, EachLineErrorIsReportedOnceByName) {
  using Kind = sim::LineFault::Kind;
  const std::vector<std::pair<sim::LineFault, std::string>> cases{
      {{.channel = 1}, "channel 1: transfer failed: CRC error"},
      {{.kind = Kind::lose_frame, .channel = 1}, "channel 1: transfer failed: no reply"},
      {{.kind = Kind::extra_byte, .channel = 1, .byte = -1},
       "channel 1: transfer failed: extra character"}};
  for (const auto& [fault, message] : cases) {
    machine.inject(fault);
    std::vector<std::string> reports;
    for (int i = 0; i < 5; ++i) {
      if (const Status status = cycles(1); !status) reports.push_back(status.message());
      EXPECT_TRUE(remote(0).status());
    }
    EXPECT_THAT(reports, ElementsAre(message));
  }
}

TEST_F(Cycle, EachRemoteFaultBitGivesOneMessageThatNamesIt) {
  const std::array names{"watchdog",     "no enable",   "over-temperature", "over-current",
                         "high voltage", "low voltage", "illegal mode",     "LBP communication"};
  for (std::size_t bit = 0; bit < 8; ++bit) {
    machine.set("channel1.forced_faults", 1 << bit);
    machine.set("channel1.forced_faults", 0);
    EXPECT_EQ(cycles(2).message(),
              std::string("channel 1: the remote reports a fault: ") + names[bit]);
    remote(1).restart();
    EXPECT_EQ(cycles(8).message(), "ok");
  }
}

TEST_F(Cycle, ACycleThatIsTooShortIsReported) {
  EXPECT_TRUE(board.exchange());
  EXPECT_EQ(board.exchange().code, Code::cycle_too_short);
  machine.run_for(100us);
  good_cycles(1);
}

TEST_F(Cycle, WaitNextKeepsThePeriodAndDoesNotCatchUp) {
  board.wait_next(1ms);
  const auto start = board.now();
  for (int i = 0; i < 5; ++i) {
    EXPECT_TRUE(board.exchange());
    machine.run_for(i * 200us);
    board.wait_next(1ms);
  }
  EXPECT_EQ(board.now() - start, 5ms);
  machine.run_for(3ms);
  for (int i = 0; i < 3; ++i) {
    EXPECT_TRUE(board.exchange());
    board.wait_next(1ms);
  }
  EXPECT_EQ(board.now() - start, 10500us);
}

TEST(Recovery, TheOtherChannelsNeverMissACycleWhileOneIsUnpluggedAndRestarted) {
  std::string toml = "version = 1\ngateware = 'eight_channels'\n";
  BoardOptions options = no_channels();
  for (const std::size_t channel : {0U, 2U, 7U}) {
    toml += fmt::format(
        "[[remote]]\nchannel = {}\nfield = [{{name = 'v', bits = 16, direction = 'both'}}]\n",
        channel);
    options.channels[channel].enabled = true;
  }
  Bench bench(toml, options);
  bench.board.arm(1ms);
  std::uint64_t number = 0;
  std::vector<Code> seen;
  const auto run = [&](int cycles) {
    for (int i = 0; i < cycles; ++i) {
      ++number;
      for (const int channel : {0, 7}) bench.remote(channel).output("v").set_raw(number);
      const Code code = bench.cycles(1).code;
      if (seen.empty() || seen.back() != code) seen.push_back(code);
      for (const int channel : {0, 7}) {
        ASSERT_TRUE(bench.remote(channel).status());
        ASSERT_EQ(bench.remote(channel).input("v").raw(), number - 1);
      }
    }
  };
  bench.remote(2).output("v").set_raw(99);
  run(3);
  bench.machine.set("channel2.unplugged", 1);
  run(3);
  bench.remote(2).restart();
  run(50);
  bench.machine.set("channel2.unplugged", 0);
  run(3);
  bench.remote(2).restart();
  run(8);
  EXPECT_THAT(seen, ElementsAre(Code::ok, Code::serial_error, Code::remote_restarting,
                                Code::remote_stopped, Code::remote_restarting, Code::ok));
  EXPECT_EQ(bench.machine.get("remote2.v"), 0) << "its old outputs are not replayed";
}

TEST_F(Cycle, ARestartSurvivesLostRequestsAndReplies) {
  for (const char* loss : {"link.lose_requests", "link.lose_replies"}) {
    for (int when = 0; when < 5; ++when) {
      remote(0).restart();
      for (int i = 0; i < 10; ++i) {
        machine.set(loss, i == when ? 1 : 0);
        static_cast<void>(board.exchange(100us));
        machine.run_for(250us);
        ASSERT_EQ(remote(0).input("input").raw(), 0U) << "the unit number is not process data";
      }
      good_cycles(1);
    }
  }
}

TEST_F(Cycle, AnotherRemoteInItsPlaceIsNotDriven) {
  sim::RemoteMemory& memory = world_of(machine).model<sim::SerialChannels>().remote(0).memory();
  memory.set(memory.index_of("NVUnitNumber"), 0x1200'0777);
  power_cycle(0);
  remote(0).restart();
  remote(0).output("output").set_raw(1);
  EXPECT_EQ(cycles(8).code, Code::remote_changed);
  EXPECT_EQ(machine.get("card0.output0"), 0);
}

}  // namespace
}  // namespace fieldloom::test
