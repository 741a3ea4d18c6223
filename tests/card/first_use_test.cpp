// Cards that are not prebuilt. Each test has a cache of its own.
#include <fmt/core.h>

#include <cstdlib>

#include "fieldloom/board.hpp"
#include "support/process.hpp"
#include "support/rig.hpp"

namespace fieldloom::test {
namespace {

class FirstUse : public testing::Test {
 protected:
  FirstUse() { ::setenv("FIELDLOOM_CACHE", folder_.path("cache").c_str(), 1); }
  ~FirstUse() override {
    for (const char* name : {"FIELDLOOM_CACHE", "FIELDLOOM_VERILATOR"}) ::unsetenv(name);
  }

  /// Returns the machine file. It and the card are in different folders.
  std::string machine_on(const std::string& card, const std::string& parts = "") {
    std::filesystem::create_directory(folder_.path("my cards"));
    static_cast<void>(folder_.write("my cards/card.toml", "version = 1\n" + card));
    return folder_.write("machine.toml", "version = 2\ngateware = 'my cards/card.toml'\n" + parts);
  }

  /// A module at 0xC000 with this body, and `more` in its description.
  std::string machine_with_module(const std::string& body, const std::string& more = "") {
    static_cast<void>(folder_.write("m.toml", R"(version = 1
      name = 'm'
      tag = 0xF0
      base = 0xC000
      registers = 1
      top = 'm'
      sources = ['m.sv']
      setting = [{name = 'answer', parameter = 'Answer', min = 0, max = 99}]
      )" + more));
    static_cast<void>(folder_.write("m.sv", R"(module m #(
      parameter fl_card_pkg::module_t Module = '0, parameter int ClockHz = 0, Answer = 0) (
      input logic clk_i, rst_i, bite_i, input fl_bus_pkg::bus_t bus_i, input logic pins_i,
      output logic [31:0] answer_o, output logic stall_o, pins_o);
      )" + body + "\nendmodule"));
    return machine_on(
        "name = 'M'\nports = 1\nport_width = 4\nmodule = [{type = '../m.toml', answer = 42}]");
  }

  TemporaryFolder folder_;
};

/// The largest card there is, with a 7I77 on its last port and every module at an unusual base.
std::string largest_card() {
  std::string text = R"(name = 'SIXTEEN-LETTERS_'
    ports = 8
    port_width = 18
    module = [{type = 'sserial', channels = 3, base = 0x5B00}, {type = 'ioport', base = 0xFB00},
              {type = 'muxed_encoder', instances = 6, base = 0x3600},
              {type = 'watchdog', base = 0x0900}]
    [pins]
    126 = 'sserial.0.tx_enable2'
    133 = 'muxed_encoder.6.select'
  )";
  for (int i = 0; i < 3; ++i) {
    text += fmt::format("{1} = 'sserial.0.tx{0}'\n{2} = 'sserial.0.rx{0}'\n", i, 131 - 2 * i,
                        132 - 2 * i);
    text += fmt::format(
        "{1} = 'muxed_encoder.{0}.a'\n{2} = 'muxed_encoder.{0}.b'\n{3} = "
        "'muxed_encoder.{0}.index'\n",
        i, 134 + 3 * i, 135 + 3 * i, 136 + 3 * i);
  }
  return text;
}

TEST_F(FirstUse, ACardOf144PinsRunsAMachine) {
  sim::Simulation machine(machine_on(largest_card(), "[[card]]\nport = 7\n[[motor]]\naxis = 5"));
  Board board(machine.link());
  EXPECT_EQ(board.info().name, "SIXTEEN-LETTERS_");
  ASSERT_EQ(board.info().pins.size(), 144U);
  EXPECT_EQ(board.info().pins[142].name(), "encoders 4/5 index");

  board.gpio(143).configure(Gpio::Mode::inverted_output);
  machine.set("gpio70.in", 0);
  board.arm(5ms);
  board.gpio(143).set(true);
  board.smart_serial().remote(1).output("spinena").set(1);
  board.smart_serial().remote(1).output("analogout5").set(2);
  const double start = machine.get("motor0.count");
  for (int i = 0; i < 20; ++i) {
    board.wait_next(1ms);
    ASSERT_TRUE(board.exchange());
  }
  EXPECT_GT(board.encoder(5).position(), 100);
  EXPECT_NEAR(static_cast<double>(board.encoder(5).position()), machine.get("motor0.count") - start,
              1);
  EXPECT_EQ(machine.get("gpio143.out"), 0);
  EXPECT_FALSE(board.gpio(70).get());
  EXPECT_TRUE(board.gpio(71).get());

  machine.run_for(6ms);
  EXPECT_FALSE(world_of(machine).fpga().driven_pins().any());
}

TEST_F(FirstUse, TwoRunsAtOnceBuildItOnceAndADamagedEntryIsBuiltAgain) {
  const std::vector<std::string> get{"get", "gpio.3", "--link",
                                     "sim:" + machine_on("name = 'A'\nports = 1\nport_width = 4")};
  const auto builds = [](const Outcome& outcome) {
    EXPECT_EQ(outcome.out, "gpio.3 = 1\n") << outcome.err;
    return outcome.err.find("card.toml': compiling") != std::string::npos;
  };
  Cli first(get);
  Cli second(get);
  EXPECT_NE(builds(first.wait()), builds(second.wait()));
  EXPECT_EQ(run_cli(get).err, "");

  const std::filesystem::directory_iterator entry(folder_.path("cache/gateware"));
  std::filesystem::resize_file(entry->path() / "gateware.so", 5000);
  EXPECT_TRUE(builds(run_cli(get)));
}

TEST_F(FirstUse, AnEditToAModuleTakesEffectAndABreachOfTheBusIsReported) {
  sim::Simulation good(machine_with_module(
      "always_ff @(posedge clk_i) answer_o <= bus_i.page == Module.page ? Answer : 0;"));
  Rig rig(world_of(good).scheduler(), world_of(good).fpga());
  EXPECT_EQ(rig.read(0xC000), 42U);
  EXPECT_EQ(rig.read(0x0100), 0x55AA'CAFEU);
  EXPECT_NO_THROW(good.run_for(1us));

  const std::string trace = folder_.path("waves.fst");
  const Outcome bad = run_cli({"info", "--trace", trace, "--link",
                               "sim:" + machine_with_module("assign answer_o = Answer;")});
  EXPECT_EQ(bad.code, 1);
  EXPECT_THAT(bad.err, HasSubstr("The module at 0xc000 answered a read of page 0x01"));
  EXPECT_EQ(bad.out, "");
  EXPECT_GT(std::filesystem::file_size(trace), 1000U);
}

TEST_F(FirstUse, AnErrorInAModuleNamesItsFileAndLine) {
  const std::string machine = machine_with_module("assign answer_o = nonsense;");
  EXPECT_THAT(
      error_of([&] { sim::Simulation{machine}; }),
      testing::ContainsRegex("machine.toml:2: gateware: verilator failed: .*m.sv:5.*nonsense"));
}

TEST_F(FirstUse, WithNoVerilatorItSaysWhatToInstallAndThePrebuiltOnesWork) {
  ::setenv("FIELDLOOM_VERILATOR", folder_.path("none").c_str(), 1);
  EXPECT_THAT(error_of([] { sim::Simulation::from_text("version = 2\ngateware = 'one_channel'"); }),
              HasSubstr("needs Verilator and a C++ compiler (on Debian: apt install verilator"));
  EXPECT_NO_THROW(sim::Simulation::from_text("version = 2\ngateware = 'RMII_one_7i77'"));
}

TEST_F(FirstUse, ACacheThatCannotBeMadeIsNamed) {
  ::setenv("FIELDLOOM_CACHE", folder_.write("a file", "").c_str(), 1);
  EXPECT_THAT(error_of([] { sim::Simulation::from_text("version = 2\ngateware = 'one_channel'"); }),
              HasSubstr("for the cache of gatewares: Not a directory. FIELDLOOM_CACHE chooses"));
}

TEST_F(FirstUse, AModuleThatCannotBeRunByPartsRunsEveryClockAndIsToldSo) {
  const std::string file = machine_with_module(R"(
      logic [31:0] falls_q;
      assign {stall_o, pins_o} = '0;
      always_ff @(negedge clk_i) falls_q <= rst_i ? '0 : falls_q + 1;
      always_ff @(posedge clk_i) answer_o <= bus_i.read && bus_i.page == Module.page ? falls_q : '0;)",
                                               "counter = [{register = 'lost_q', kind = 'tally'}]");
  testing::internal::CaptureStderr();
  sim::Simulation machine(file);
  const std::string said = testing::internal::GetCapturedStderr();
  EXPECT_THAT(said, HasSubstr("the module 'm' has no register 'lost_q'"));
  EXPECT_THAT(said, HasSubstr("runs clock by clock, which is slow, because a module acts on"));

  Rig rig(world_of(machine).scheduler(), world_of(machine).fpga());
  const std::uint32_t falls_before = rig.read(0xC000);
  const std::int64_t clocks_before = rig.fpga.clocks();
  rig.run(1ms);
  const std::uint32_t falls = rig.read(0xC000) - falls_before;
  EXPECT_EQ(falls, rig.fpga.clocks() - clocks_before);
  EXPECT_GT(falls, 30'000U);
}

}  // namespace
}  // namespace fieldloom::test
