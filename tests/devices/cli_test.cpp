#include <csignal>
#include <nlohmann/json.hpp>

#include "support/device_rig.hpp"

namespace fieldloom::test {
namespace {

/// `fieldloom emulate`, and commands on its terminal in real time.
class Emulated {
 public:
  Emulated(const std::string& device, const std::vector<std::string>& options) : device_(device) {
    std::vector<std::string> words{"emulate", device, "--pty", path_};
    words.insert(words.end(), options.begin(), options.end());
    EXPECT_EQ(emulator_.emplace(words).listening_address(), path_);
  }
  Emulated(const Emulated&) = delete;
  Emulated& operator=(const Emulated&) = delete;
  ~Emulated() {
    emulator_->signal(SIGTERM);
    EXPECT_EQ(emulator_->wait().code, 0);
    EXPECT_FALSE(std::filesystem::is_symlink(path_));
  }

  /// What it printed, and its message if it failed.
  std::string run(std::vector<std::string> words) {
    words.insert(words.begin(), {device_, "--port", path_, "--timeout", "20"});
    const Outcome outcome = run_cli(words);
    EXPECT_EQ(outcome.code == 0, outcome.err.empty());
    return outcome.out + outcome.err;
  }

 private:
  TemporaryFolder folder_;
  std::string path_ = folder_.path("tty");
  std::string device_;
  std::optional<Cli> emulator_;
};

TEST(DeviceCli, DrivesAnEmulatedPioc) {
  Emulated chip("pioc101", {"--set", "in1=0x5A"});
  EXPECT_EQ(chip.run({"read"}), "fieldloom: PIOC-101 0: refused: not initialised (error 2)\n");
  EXPECT_THAT(chip.run({"errors"}),
              testing::StartsWith("error_code = 2\nerror = not initialised\n"));
  EXPECT_EQ(chip.run({"init", "0", "Encoder"}), "");
  EXPECT_EQ(chip.run({"write", "0=0x81", "position=70000"}), "");
  EXPECT_EQ(chip.run({"read", "0", "1", "a"}), "port0 = 0x81\nport1 = 0x5A\ntimer_a = 70000\n");
  EXPECT_EQ(chip.run({"timer-b", "timer", "1000"}), "");
  EXPECT_EQ(chip.run({"start", "b"}), "");
  EXPECT_THAT(chip.run({"watch", "--count", "2"}),
              testing::MatchesRegex("time_s,event,value\n([0-9.]+,timer_b_ended,\n){2}"));
  EXPECT_EQ(chip.run({"stop"}), "");
  chip.run({"poll"});
  EXPECT_EQ(nlohmann::json::parse(chip.run({"poll", "--json"}))["running"], false);
}

TEST(DeviceCli, DrivesAnEmulatedScu) {
  Emulated chip("scu20", {"--set", "in0=0xFE"});
  EXPECT_EQ(chip.run({"directions", "0", "0xFF", "0"}), "");
  EXPECT_EQ(chip.run({"write", "4=0xFF"}), "port4 = 0xFF\n");
  EXPECT_EQ(chip.run({"and", "4=0x3C"}), "port4 = 0x3C\n");
  EXPECT_EQ(chip.run({"bit", "toggle", "8"}), "bit8 = 1\n");
  EXPECT_EQ(chip.run({"read"}), "port0 = 0x01\nport4 = 0x3D\nport5 = 0x00\n");
  EXPECT_EQ(chip.run({"read", "4", "0x0F"}), "port4 = 0x0D\n");
}

TEST(DeviceCli, DrivesAnEmulatedModuleAndStreamsCsv) {
  Emulated module("232m300", {"--set", "ain1=2.5,in=0x0102"});
  EXPECT_EQ(module.run({"scan"}), "baud = 115200\nversion = 3.0\n");
  EXPECT_EQ(module.run({"read", "ain1", "BIP0-1", "ma1"}),
            "ain1 = 2.5000 V\nbip0-1 = -2.5000 V\nma1 = 10.000 mA\n");
  EXPECT_EQ(module.run({"write", "directions=0xFF00", "digital=0x33", "pwm=50499:0.106"}),
            "pwm_hertz = 50499\npwm_duty = 0.1062\n");
  EXPECT_THAT(module.run({"stream", "ain1", "digital", "--count", "40"}),
              testing::MatchesRegex(
                  "time_s,name,raw,volts\n([0-9.]+,ain1,2048,2.5000\n[0-9.]+,digital,307,\n){20}"));
  EXPECT_EQ(module.run({"settings", "update_mode=5", "stream_digital"}),
            "update_mode = 5\nstream_digital = 1\n");
  EXPECT_EQ(module.run({"reset"}), "");
  EXPECT_THAT(module.run({"listen", "--count", "3"}), HasSubstr(",digital,256,\n"));
}

TEST(DeviceCli, ReachesTheDevicesOfTheMachineAll) {
  EXPECT_EQ(run_cli({"pioc101", "--port", "uart0@sim:all", "info"}).out, "version = 0x41\n");
  EXPECT_EQ(run_cli({"scu20", "--port", "uart1@sim:all", "raw", "05"}).out, "reply = 00\n");
  EXPECT_EQ(run_cli({"232m300", "--port", "uart2@sim:all", "read", "ain1"}).out,
            "ain1 = 2.5000 V\n");
}

TEST(DeviceCli, ScansAndEndsAStreamOnCtrlC) {
  const TemporaryFolder folder;
  const std::string link =
      "@sim:" +
      folder.write("m.toml", "version = 1\n[[uart]]\n" +
                                 device("pioc101", "address = 14\ncount = 2") + "[[uart]]\n" +
                                 device("scu20", "address = 3") + "[[uart]]\n" + device("232m300"));
  EXPECT_EQ(run_cli({"pioc101", "--port", "uart0" + link, "--timeout", "0", "scan"}).out,
            "addresses = 14 15\n");
  EXPECT_EQ(run_cli({"scu20", "--port", "uart1" + link, "--timeout", "0", "scan", "0", "4"}).out,
            "addresses = 3\n");
  EXPECT_THAT(run_cli({"scu20", "--port", "uart1" + link, "scan", "0", "0"}).err,
              HasSubstr("no device answers"));

  Cli stream({"232m300", "--port", "uart2" + link, "stream", "counter"});
  stream.await_output();
  stream.signal(SIGINT);
  const Outcome outcome = stream.wait();
  EXPECT_EQ(outcome.code, 0);
  EXPECT_THAT(outcome.out, testing::EndsWith(",counter,0,\n"));
}

TEST(DeviceCli, AMistakeIsNamedBeforeThePortIsOpened) {
  using Words = std::vector<std::string>;
  for (auto [words, message] : std::initializer_list<std::pair<Words, const char*>>{
           {{"pioc101", "jump"}, "the verb is one of scan, info"},
           {{"pioc101", "write", "0=256"}, "0 to 255"},
           {{"pioc101", "write"}, "expected: write NAME=VALUE"},
           {{"scu20", "read", "1"}, "one of 0, 4, 5"},
           {{"scu20", "--lrc", "crc", "read"}, "--lrc is one of"},
           {{"232m300", "write", "digital=1", "pwm=5"}, "HERTZ:DUTY"},
           {{"232m300", "read", "ain0-2\x1b"}, "'ain0-2\\x1B' is none of"},
           {{"--baud", "9600", "232m300", "read"},
            "--baud is not for 232m300, or must come after it"}}) {
    words.insert(words.end(), {"--port", "/nowhere"});
    const Outcome outcome = run_cli_here(words);
    EXPECT_EQ(outcome.code, 2) << message;
    EXPECT_THAT(outcome.err, HasSubstr(message));
  }
}

TEST(DeviceCli, AnEmulatorListsItsSignalsAsTheUserMustTypeThem) {
  const TemporaryFolder folder;
  const Outcome outcome =
      run_cli({"emulate", "232m300", "--pty", folder.path("tty"), "--set", "m300.ain0=1"});
  EXPECT_EQ(outcome.code, 1);
  EXPECT_THAT(outcome.err, HasSubstr("no signal 'm300.ain0'; it has: ain0, ain1,"));
}

TEST(DeviceFile, AMistakeIsNamedWithItsLine) {
  for (const auto& [text, message] : std::initializer_list<std::pair<std::string, const char*>>{
           {device("scu20", "baud = 4800"),
            ":5: uart.device.baud: expected one of 9600, 2400, 1200, 300"},
           {device("pioc101", "address = 15\ncount = 2"), ":6: uart.device.count:"},
           {device("pioc101", "lrc = 'sum'"), ":5: uart.device.lrc: unknown key"},
           {device("pioc101") + device("232m300"),
            ":7: uart.device.type: a 232M300 needs a UART of its own"},
           {device("pioc101") + device("pioc101"), ":6: uart.device.name: two signals are named"},
           {"number = 3", ":3: uart.number: this gateware has no UART 3"},
           {"[[uart]]\nnumber = 0", ":4: uart.number: UART 0 already has a cable"}}) {
    const std::string file = "version = 1\n[[uart]]\n" + text;
    EXPECT_THAT(error_of([&] { sim::Simulation::from_text(file); }), HasSubstr(message));
  }
}

}  // namespace
}  // namespace fieldloom::test
