// `monitor` without its terminal, which monitor.sh has, and `record`.
#include <csignal>
#include <sstream>

#include "monitor/view.hpp"
#include "plot.hpp"
#include "support/process.hpp"
#include "support/rig.hpp"

namespace fieldloom::test {
namespace {

class MonitorPanel : public testing::Test {
 protected:
  void press(std::string_view keys) {
    for (const char key : keys) ASSERT_TRUE(panel_.press(key));
  }
  void select(const std::string& name) {
    for (int i = 0; i < 10; ++i) panel_.press(cli::Panel::kPageUp);
    for (int i = 0; i < 99 && panel_.rows()[panel_.selected()].name != name; ++i)
      panel_.press(cli::Panel::kDown);
  }
  void set(const std::string& name, const std::string& value) {
    select(name);
    press("\n" + value + "\n");
    panel_.cycle();
  }
  std::string screen(int rows = 24, int columns = 80) {
    std::string text;
    for (const cli::Patch& patch : cli::view_of(panel_, "sim:\x1B", rows, columns)) {
      EXPECT_TRUE(patch.row < rows && patch.column + std::ssize(patch.text) <= columns);
      text += patch.text + '\n';
    }
    return text;
  }

  sim::Simulation machine_;
  Board board_{machine_.link()};
  cli::Panel panel_{board_, {.plotted = "0.Input.0", .output_pins = {20}}};
};

TEST_F(MonitorPanel, DrivesNothingUntilArmedAndConfirmed) {
  set("0.output", "1");
  EXPECT_THAT(screen(), HasSubstr("until you arm"));
  press("an");
  press("y");
  set("gpio.20", "0");
  EXPECT_EQ(machine_.get("card0.output0"), 0);
  EXPECT_EQ(machine_.get("gpio20.out"), 1);

  press("ay");
  set("0.output", "0x1");
  set("gpio.20", "0");
  EXPECT_EQ(machine_.get("card0.output0"), 24);
  EXPECT_EQ(machine_.get("gpio20.out"), 0);
  panel_.cycle();
  EXPECT_THAT(screen(), testing::AllOf(HasSubstr("ARMED"), HasSubstr("0.input.0 = 1")));

  // Also in the middle of a number.
  press("\n1 ");
  EXPECT_EQ(machine_.get("card0.output0"), 0);
  EXPECT_EQ(machine_.get("gpio20.out"), 1);
  EXPECT_THAT(screen(), HasSubstr("Disarmed"));
}

TEST_F(MonitorPanel, RefusesAValueOutOfRange) {
  press("ay");
  set("1.analogout0", "11");
  EXPECT_THAT(screen(), HasSubstr("takes -10 to 10"));
  EXPECT_EQ(machine_.get("card0.aout0"), 0);
  set("1.analogout0", "23\x7F.5");
  EXPECT_NEAR(machine_.get("card0.aout0"), 2.5, 0.002);
}

TEST_F(MonitorPanel, AFaultDisarmsAndIsToldInWords) {
  press("ay");
  set("0.output", "1");
  machine_.set("channel1.damage_replies", 1);
  for (int i = 0; i < 3; ++i) panel_.cycle();
  EXPECT_FALSE(board_.armed());
  EXPECT_EQ(machine_.get("card0.output0"), 0);
  EXPECT_THAT(screen(), HasSubstr(" s: channel 1: transfer failed"));

  machine_.set("link.cut", 1);
  panel_.cycle();
  EXPECT_THAT(screen(), testing::AllOf(HasSubstr("now: the board did not answer"),
                                       HasSubstr("0.input.0 = unknown")));
  machine_.set("link.cut", 0);
  panel_.cycle();
  press("r");
  for (int i = 0; i < 2; ++i) panel_.cycle();
  EXPECT_TRUE(panel_.healthy());
}

TEST_F(MonitorPanel, FitsAnyTerminalAndSendsItNoControlCharacter) {
  panel_.cycle();
  for (const int rows : {2, 15, 16, 17, 60}) {
    for (const int columns : {1, 63, 64, 200})
      EXPECT_THAT(screen(rows, columns), testing::Not(HasSubstr("\x1B")));
  }
  EXPECT_THAT(screen(16, 64), HasSubstr("q: quit"));
  EXPECT_THAT(screen(10, 40), HasSubstr("It needs 64 x 16"));
  EXPECT_FALSE(panel_.press(3));
}

TEST(Monitor, NeedsATerminal) {
  const Outcome outcome = run_cli({"monitor"});
  EXPECT_EQ(outcome.code, 2);
  EXPECT_THAT(outcome.err, HasSubstr("needs a terminal"));
}

std::vector<std::string> lines_of(const std::string& text) {
  std::vector<std::string> lines;
  std::istringstream stream(text);
  for (std::string line; std::getline(stream, line);) lines.push_back(line);
  return lines;
}

constexpr const char* kRecordedMachine = R"(version = 1
[[card]]
[[motor]]
name = "x"
[[set]]
signal = "x.held"
value = 1
[[set]]
signal = "x.held_speed"
value = 2
[[set]]
signal = "card0.input3"
value = 24
)";

TEST(Record, WritesARowEachPeriod) {
  const TemporaryFolder folder;
  const Outcome outcome =
      run_cli({"record", "0.input", "encoder.0", "--period", "0.012", "--seconds", "0.03", "--link",
               "sim:" + folder.write("m.toml", kRecordedMachine)});
  EXPECT_EQ(outcome.code, 0) << outcome.err;
  const auto lines = lines_of(outcome.out);
  ASSERT_THAT(lines, ElementsAre("time_s,0.input,encoder.0,status",
                                 testing::MatchesRegex("0.000000,8,[0-9]+,ok"),
                                 testing::MatchesRegex("0.012000,8,[0-9]+,ok"),
                                 testing::MatchesRegex("0.024000,8,[0-9]+,ok")));
  // 2 turns/s of 4000 counts, for 24 ms.
  EXPECT_NEAR(std::stoi(lines[3].substr(11)) - std::stoi(lines[1].substr(11)), 192, 1);
}

TEST(Record, LeavesACellEmptyRatherThanOld) {
  const TemporaryFolder folder;
  const std::string machine = std::string(kRecordedMachine) +
                              "[[set]]\nat_ms = 40\nsignal = 'channel0.unplugged'\nvalue = 1\n";
  const Outcome outcome = run_cli({"record", "0.input.3", "--seconds", "0.04", "--channels", "0,1",
                                   "--link", "sim:" + folder.write("m.toml", machine)});
  EXPECT_EQ(outcome.code, 1);
  EXPECT_EQ(lines_of(outcome.out).at(1), "0.000000,1,ok");
  EXPECT_THAT(lines_of(outcome.out).back(), testing::StartsWith("0.035000,,channel 0: transfer"));
}

TEST(Record, EndsOnASignalWithWholeRowsAndOverwritesNothing) {
  Cli running({"record"});
  running.await_output();
  running.signal(SIGTERM);
  const Outcome outcome = running.wait();
  EXPECT_EQ(outcome.code, 0);
  EXPECT_THAT(outcome.out,
              testing::AnyOf(testing::EndsWith(",ok\n"), testing::EndsWith("status\n")));

  const TemporaryFolder folder;
  const std::vector<std::string> command{"record", "gpio.20", "--seconds",
                                         "0.001",  "-o",      folder.path("r")};
  EXPECT_EQ(run_cli(command).code, 0);
  EXPECT_THAT(run_cli(command).err, HasSubstr("File exists"));
  EXPECT_EQ(contents_of(folder.path("r")), "time_s,gpio.20,status\n0.000000,1,ok\n");
  EXPECT_EQ(run_cli({"record", "--period", "nan"}).code, 2);
}

TEST(Plot, FewValuesMakeAnUnbrokenLineAndOnlyAnUnknownOneLeavesAGap) {
  const auto lines = cli::plot({{1, 1, NAN, 0}}, 1, {10, 4, false, "*"});
  EXPECT_THAT(lines.at(0), testing::EndsWith(" 1 |*****"));
  EXPECT_THAT(lines.at(3), testing::EndsWith(" 0 |       ***"));
}

TEST(Plot, TicksAreRoundNumbers) {
  const auto lines = cli::plot({{137, 523}}, 1, {2, 10, false, "*"});
  EXPECT_THAT(lines.at(0), testing::EndsWith(" 600 |"));
  EXPECT_THAT(lines.at(3), testing::EndsWith(" 400 |"));
  EXPECT_THAT(lines.at(9), testing::EndsWith(" 0 |"));
}

}  // namespace
}  // namespace fieldloom::test
