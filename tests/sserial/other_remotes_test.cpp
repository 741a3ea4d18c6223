// Remotes that are not a 7I77: with the habits of real firmware, with no discovery, and wide.
#include "support/bench.hpp"

namespace fieldloom::test {
namespace {

BoardOptions only_channel_0() {
  BoardOptions options = no_channels();
  options.channels[0].enabled = true;
  return options;
}

std::string remote_with_habits(const std::string& habits) {
  return "version = 2\n[[remote]]\nchannel = 0\nname = 'r'\nmodes = ['servo']\n" + habits + R"(
    field = [{name = 'in', bits = 8, direction = 'input'},
             {name = 'speed', type = 'float', direction = 'output', min = -inf, max = inf}]
    parameter = [{name = 'gain', bits = 16, value = 7}])";
}

class Habits : public testing::TestWithParam<std::vector<const char*>> {};

TEST_P(Habits, TheRemoteOpensRunsAndKeepsItsParameters) {
  std::string habits;
  for (const char* habit : GetParam()) habits += std::string(habit) + " = true\n";
  Bench bench(remote_with_habits(habits), only_channel_0());
  Remote& remote = bench.remote(0);
  EXPECT_EQ(remote.info().software_mode, "servo");
  EXPECT_EQ(remote.parameters().get("gain"), 7);
  remote.parameters().set("gain", 9);
  EXPECT_EQ(remote.parameters().get("gain"), 9);
  bench.machine.set("r.in", 0x5A);
  if (habits.find("stale_addresses") == std::string::npos) {
    EXPECT_EQ(remote.parameters().get("in"), 0x5A);
  } else {
    EXPECT_THAT(error_of([&] { remote.parameters().get("in"); }), HasSubstr("no parameter"));
  }

  bench.board.arm(5ms);
  remote.output("speed").set(-0x1p100);
  bench.good_cycles(2);
  EXPECT_EQ(remote.input("in").get(), 0x5A);
  EXPECT_EQ(bench.machine.get("r.speed"), -0x1p100);
}

INSTANTIATE_TEST_SUITE_P(
    Real, Habits,
    testing::Values(std::vector{"odd_addresses"}, std::vector{"strict_reads"},
                    std::vector{"no_eeprom"}, std::vector{"silent_writes"},
                    std::vector{"modes_only_in_gtoc"}, std::vector{"stale_addresses"},
                    std::vector{"odd_addresses", "strict_reads", "no_eeprom", "silent_writes",
                                "modes_only_in_gtoc", "stale_addresses"}),
    [](const auto& test) { return test.param.size() == 1 ? test.param[0] : "all"; });

TEST(Habit, IsRefusedInAFileOfVersion1) {
  std::string text = remote_with_habits("no_eeprom = true");
  text[text.find('2')] = '1';
  EXPECT_THAT(error_of([&] { sim::Simulation::from_text(text); }), HasSubstr("version"));
}

TEST(Amplifier8I20, TakesAmpsAndReportsItsFaultsByName) {
  Bench bench("version = 2\n[[remote]]\nchannel = 0\nname = 'amp'\ntype = '8i20'",
              only_channel_0());
  Remote& amp = bench.remote(0);
  EXPECT_EQ(amp.parameters().get("nvmaxcurrent"), 750);
  bench.board.arm(5ms);
  amp.output("angle").set(0.25);
  amp.output("current").set(-3);
  bench.good_cycles(2);
  EXPECT_NEAR(bench.machine.get("amp.angle"), 0.25, 1e-4);
  EXPECT_NEAR(bench.machine.get("amp.current"), -3, 1e-3);
  EXPECT_NEAR(amp.input("bus-voltage").get(), 160, 0.01);
  EXPECT_EQ(amp.input("card-temp").get(), 25);
  EXPECT_EQ(amp.input("status.pid-on").get(), 1);

  bench.machine.set("amp.trip", 1 << 4);
  EXPECT_THAT(bench.cycles(2).message(), HasSubstr("over-current"));
  EXPECT_EQ(amp.input("fault.overcurrent").get(), 1);
  EXPECT_EQ(bench.machine.get("amp.current"), 0);
  bench.machine.set("amp.trip", 0);
  bench.board.arm(5ms);
  bench.good_cycles(2);
  EXPECT_EQ(bench.machine.get("amp.running"), 1);
  EXPECT_EQ(bench.machine.get("amp.current"), 0);
}

TEST(IsolatedIo7I64, CarriesItsInputsAndOutputs) {
  Bench bench("version = 2\n[[remote]]\nchannel = 0\nname = 'io'\ntype = '7i64'", only_channel_0());
  Remote& io = bench.remote(0);
  bench.machine.set("io.input23", 1);
  bench.machine.set("io.analog1", 1.1);
  bench.board.arm(5ms);
  io.output("output").set_bit(22, true);
  bench.good_cycles(2);
  EXPECT_EQ(io.input("input").get(), 0x80'0000);
  EXPECT_NEAR(io.input("analog1").get(), 1.1, 1e-4);
  EXPECT_EQ(bench.machine.get("io.output22"), 1);
  bench.board.disarm();
  EXPECT_EQ(bench.machine.get("io.output22"), 0);
}

TEST(WideRemote, Carries224BitsAtTenMegabaud) {
  std::string remote = "[[remote]]\nchannel = 0\nbaud = 10000000\n";
  for (const char name : std::string("abcdefg"))
    remote +=
        std::string("[[remote.field]]\nbits = 32\ndirection = 'both'\nname = '") + name + "'\n";
  EXPECT_THAT(error_of([&] { sim::Simulation::from_text("version = 2\n" + remote); }),
              HasSubstr("the limit is 96"));

  BoardOptions options = only_channel_0();
  options.channels[0].baud = 10'000'000;
  Bench bench("version = 2\ngateware = 'wide_serial'\n" + remote, options);
  bench.board.arm(5ms);
  const auto fields = bench.remote(0).info().process_data;
  for (const Field& field : fields)
    bench.remote(0).output(field.name).set(0x0101'0101 * field.name[0]);
  bench.good_cycles(2);
  ASSERT_EQ(fields.size(), 7U);
  for (const Field& field : fields)
    EXPECT_EQ(bench.remote(0).input(field.name).get(), 0x0101'0101 * field.name[0]);
}

}  // namespace
}  // namespace fieldloom::test
