#include <csignal>
#include <nlohmann/json.hpp>

#include "support/bench.hpp"
#include "support/process.hpp"
#include "support/wire.hpp"

namespace fieldloom::test {
namespace {

using Json = nlohmann::json;

Json json_of(std::vector<std::string> arguments) {
  arguments.emplace_back("--json");
  const Outcome outcome = run_cli(arguments);
  EXPECT_EQ(outcome.code, 0) << outcome.err;
  return Json::parse(outcome.out);
}

TEST(Cli, TheDemoPasses) {
  const Outcome outcome = run_cli({"demo"});
  EXPECT_EQ(outcome.code, 0) << outcome.err;
  EXPECT_THAT(outcome.out, HasSubstr("All 5 steps passed"));
}

TEST(Cli, TheDemoFailsOnAMachineWithAFault) {
  const TemporaryFolder folder;
  const std::string machine =
      folder.write("m.toml", contents_of(FIELDLOOM_SOURCE "/examples/machines/7i77.toml") +
                                 "[[set]]\nat_ms = 50\nsignal = 'channel1.unplugged'\n");
  const Outcome outcome = run_cli({"demo", "--link", "sim:" + machine});
  EXPECT_EQ(outcome.code, 1);
  EXPECT_EQ(outcome.err, "fieldloom: demo step 2 failed: channel 1: transfer failed: no reply\n");
}

TEST(Cli, InfoShowsTheBoardAndItsRemotes) {
  const Json info = json_of({"--mode", "0=2", "info"});
  EXPECT_EQ(info["name"], "7I92");
  EXPECT_EQ(info["remotes"][0]["software_mode"], "io_analog_fieldvoltage");
  EXPECT_EQ(info["remotes"][1]["process_data"][0]["max"], 10);
  EXPECT_THAT(run_cli({"info", "--channels", "1"}).out,
              HasSubstr("Channel 1: 7I77, unit 0x11000001"));
}

TEST(Cli, GetReadsByName) {
  const Outcome outcome =
      run_cli({"get", "--mode", "0=2", "0.FieldVoltage", "0.input", "encoder.5", "gpio.20"});
  EXPECT_EQ(outcome.out,
            "0.FieldVoltage = 24.0576 V\n0.input = 0x00000000\nencoder.5 = 0\ngpio.20 = 1\n");
  EXPECT_EQ(json_of({"get"}).size(), 1U + 6 + 17);
}

TEST(Cli, SetHoldsOutputsAndReadsBack) {
  const Json read =
      json_of({"set", "0.output=0x8001", "0.output.2=on", "1.analogout0=-1", "1.analogena=1",
               "gpio.20=0", "--hold", "0.05", "--get", "0.input,encoder.0,gpio.20"});
  EXPECT_EQ(read["0.input"], 0x8005);
  // 1 V is 20,000 counts/s; the last reading is at 45 ms, and the drive lags by 2 ms.
  EXPECT_NEAR(read["encoder.0"].get<double>(), -860, 20);
  EXPECT_EQ(read["gpio.20"], 0);
}

TEST(Cli, MistakesGiveAMessageAndTheRightExitCode) {
  struct Case {
    std::vector<std::string> arguments;
    int code;
    const char* message;
  };
  const std::vector<Case> cases{
      {{}, 2, "a command is needed"},
      {{"dance\x1B"}, 2, "dance\\x1B"},
      {{"info", "--mode", "3"}, 2, "CHANNEL=MODE"},
      {{"demo", "--link", "udp:127.0.0.1"}, 2, "only on sim:"},
      {{"info", "--link", "udp:127.0.0.1", "--trace", "x.fst"}, 2, "needs a sim: link"},
      {{"sim", "--mac", "12:34"}, 2, "six bytes"},
      {{"set", "0.output=1", "--hold", "nan"}, 2, "--hold takes"},
      {{"get", "input"}, 2, "CHANNEL.FIELD"},
      {{"set", "1.analogout0=1,5"}, 2, "such as 2.5"},
      {{"set", "1.analogout0=10.1"}, 1, "takes -10 to 10 V"},
      {{"set", "0.output=65536"}, 1, "16 bits"},
      {{"get", "0.input.32"}, 1, "bits 0 to 31"},
      {{"param", "set", "NVBaudRate", "2500000"}, 1, "does not fit"},
      {{"param", "get", "--tty", "/dev/null", "--link", "sim:"}, 2, "not both"},
      {{"info", "--link", "sim:lathe"}, 1, "no machine 'lathe'"},
      {{"bench", "area", "--area", "/dev/null"}, 1, "build the target `area` first"},
  };
  for (const Case& mistake : cases) {
    const Outcome outcome = run_cli(mistake.arguments);
    EXPECT_EQ(outcome.code, mistake.code) << mistake.message;
    EXPECT_THAT(outcome.err, HasSubstr(mistake.message));
    EXPECT_EQ(outcome.out, "");
  }
}

TEST(Cli, ADevicesTextStaysText) {
  const TemporaryFolder folder;
  const std::string link = "sim:" + folder.write("m.toml", R"(version = 1
    [[remote]]
    channel = 0
    model = "\u001B[2J"
    modes = ["a\"b\nc"])");
  EXPECT_THAT(run_cli({"info", "--link", link}).out,
              HasSubstr("Channel 0: \\x1B[2J, unit 0x1F000000, mode a\"b\\x0Ac"));
  EXPECT_EQ(json_of({"info", "--link", link})["remotes"][0]["software_mode"], "a\"b\\x0Ac");
}

TEST(Cli, SimServesOtherCommandsOverUdpAndKeepsItsState) {
  Cli server({"sim", "--listen", "127.0.0.1:0", "--mac", "02:00:00:00:00:07"});
  const std::string link = "udp:" + server.listening_address();
  ByteList mac(6);
  EXPECT_EQ(Link::open(link)->transact(hex("83 49 02 00"), mac, 30s), LinkResult::ok);
  EXPECT_EQ(mac, hex("07 00 00 00 00 02"));

  EXPECT_EQ(run_cli({"param", "set", "NVWATCHDOGTIME", "0x64", "--link", link}).code, 0);
  EXPECT_EQ(run_cli({"param", "get", "nvwatchdogtimeout", "--link", link}).out,
            "NVWatchDogTimeout = 100 ms\n");
  EXPECT_EQ(json_of({"param", "get", "--channel", "1", "--link", link})["NVWatchDogTimeout"], 50);
  EXPECT_THAT(run_cli({"sim", "--listen", link.substr(4)}).err,
              HasSubstr("Address already in use"));

  server.signal(SIGINT);
  EXPECT_EQ(server.wait().code, 0);
}

TEST(Cli, ParamTalksStraightToARemoteOnATty) {
  auto machine = sim::Simulation::from_text(
      "version = 1\n[[remote]]\nchannel = 0\nbaud = 921600\nfield = [{name = 'Output', bits = 16, "
      "direction = 'output'}]");
  {
    const PtyBridge bridge(*port_to_remote(machine, 0, 921'600));
    const auto param = [&](std::vector<std::string> arguments) {
      arguments.insert(arguments.begin(), "param");
      arguments.insert(arguments.end(), {"--tty", bridge.path(), "--baud", "921600"});
      const Outcome outcome = run_cli(arguments);
      EXPECT_EQ(outcome.code, 0) << outcome.err;
      return outcome.out;
    };
    EXPECT_EQ(param({"get", "FAULT", "--hex"}), "Fault = 0x0001\n");
    param({"set", "WATCHDOGTIME", "0"});
    param({"set", "OUTPUT", "AAAA", "--hex"});
  }
  EXPECT_EQ(machine.get("remote0.output"), 0xAAAA);
}

TEST(Cli, TraceWritesAWaveformFile) {
  const TemporaryFolder folder;
  EXPECT_EQ(run_cli({"info", "--channels", "1", "--trace", folder.path("t.fst")}).code, 0);
  EXPECT_GT(std::filesystem::file_size(folder.path("t.fst")), 10'000U);
}

// These figures do not depend on the computer.
TEST(Cli, TheExactBenchmarksMeetTheirTargets) {
  const Json figures = json_of({"bench", "doit", "clock", "encoders", "cycle"});
  const auto value = [&](const char* name) { return figures.at(name).at("value").get<double>(); };
  EXPECT_THAT(value("doit_overhead_1_channel"), testing::AllOf(testing::Gt(0), testing::Le(2)));
  EXPECT_THAT(value("doit_overhead_8_channels"), testing::AllOf(testing::Gt(0), testing::Le(2)));
  EXPECT_GE(std::min(value("remote_clock_fast"), value("remote_clock_slow")), 2);
  EXPECT_GE(value("encoder_rate_default"), 2);
  EXPECT_GE(value("encoder_rate_linuxcnc"), 1);
  EXPECT_GE(value("encoder_rate_fastest"), 6);
  EXPECT_EQ(value("cycle_round_trips"), 1);
  EXPECT_EQ(value("cycle_allocations"), 0);
}

}  // namespace
}  // namespace fieldloom::test
