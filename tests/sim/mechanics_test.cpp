#include <cmath>
#include <numbers>

#include "support/rig.hpp"

namespace fieldloom::test {
namespace {

/// A machine with a card, whose FPGA is never clocked: only the mechanics take time.
class Mechanism {
 public:
  explicit Mechanism(const std::string& sections)
      : machine_(sim::Simulation::from_text("version = 2\n[[card]]\n" + sections)) {}

  void run(Time time) { scheduler().advance_to(scheduler().now() + time); }
  [[nodiscard]] double get(const std::string& name) const { return machine_.get(name); }
  void set(const std::string& name, double value) { machine_.set(name, value); }

  /// Turns a motor from outside for one second.
  void turn(const std::string& motor, double turns) {
    set(motor + ".held", 1);
    set(motor + ".held_speed", turns);
    run(1s);
    set(motor + ".held_speed", 0);
    run(1ms);
  }

  /// The times, in microseconds from now, at which the signal changes during `time`.
  std::vector<std::int64_t> changes(const std::string& name, Time time) {
    std::vector<std::int64_t> found;
    for (Time passed = 1us; passed <= time; passed += 1us) {
      const double before = get(name);
      run(1us);
      if (get(name) != before) found.push_back(passed / 1us);
    }
    return found;
  }

 private:
  sim::Scheduler& scheduler() { return sim::world_of(machine_).scheduler(); }

  sim::Simulation machine_;
};

/// A motor and a slide of one name, at 1 mm a turn, so that turns and millimetres are alike.
std::string axis(const std::string& name, const std::string& slide_keys = "") {
  return "[[motor]]\nname = '" + name + "'\ncounts_per_turn = 400\n[[slide]]\nname = '" + name +
         "'\nper_turn = 1\n" + slide_keys + "\n";
}

// A shaft's speed changes every 50 us, so each turn() may last that much longer or shorter.
constexpr double kOneStep = 2e-3;

TEST(Slide, MovesByItsLeadFromItsStart) {
  Mechanism machine(
      "[[motor]]\nname = 'a'\n[[slide]]\nname = 'a'\nunits = 'degree'\nper_turn = -4\nstart = 30");
  EXPECT_EQ(machine.get("a.position"), 30);
  machine.turn("a", 2.5);
  EXPECT_NEAR(machine.get("a.position"), 30 - 4 * 2.5, kOneStep);
}

TEST(Slide, StandsStillWhileTheNutCrossesTheBacklash) {
  Mechanism machine(axis("x", "backlash = 0.2"));
  machine.turn("x", 1);
  EXPECT_NEAR(machine.get("x.position"), 0.9, kOneStep) << "it starts in the middle";
  machine.turn("x", -0.19);
  EXPECT_NEAR(machine.get("x.position"), 0.9, kOneStep);
  machine.turn("x", -0.31);
  EXPECT_NEAR(machine.get("x.position"), 0.6, kOneStep);
}

TEST(Slide, AHardStopStallsTheMotorUntilItTurnsBack) {
  Mechanism machine(axis("x", "min = -1\nmax = 2"));
  const double start = machine.get("x.count");
  machine.turn("x", 5);
  EXPECT_NEAR(machine.get("x.position"), 2, 1e-6);
  EXPECT_NEAR(machine.get("x.count") - start, 2 * 400, 1);
  EXPECT_EQ(machine.get("x.at_stop"), 1);
  machine.turn("x", -0.5);
  EXPECT_NEAR(machine.get("x.position"), 1.5, kOneStep);
  EXPECT_EQ(machine.get("x.at_stop"), 0);
  machine.turn("x", -9);
  EXPECT_NEAR(machine.get("x.position"), -1, 1e-6);
  EXPECT_EQ(machine.get("x.at_stop"), 1);
}

TEST(Slide, AGantryRacksOnlySoFarAndEachSideHasItsSwitch) {
  Mechanism machine(
      "[[motor]]\nname = 'left'\n[[motor]]\nname = 'right'\n"
      "[[slide]]\nname = 'y'\nmotors = ['left', 'right']\nper_turn = [1, -1]\nmax_racking = 2\n"
      "[[switch]]\nname = 'l'\nslide = 'y'\nside = 'left'\nfrom = 1.5\n"
      "[[switch]]\nname = 'r'\nslide = 'y'\nside = 'right'\nfrom = 1.5\n");
  machine.turn("left", 5);
  EXPECT_NEAR(machine.get("y.position.left"), 2, 1e-6);
  EXPECT_EQ(machine.get("y.position.right"), 0);
  EXPECT_NEAR(machine.get("y.position"), 1, 1e-6);
  EXPECT_EQ(machine.get("l.tripped"), 1);
  EXPECT_EQ(machine.get("r.tripped"), 0);
  machine.turn("right", -3);
  EXPECT_NEAR(machine.get("y.position.right"), 3, kOneStep);
  EXPECT_EQ(machine.get("r.tripped"), 1);
}

TEST(Switch, ACamHasTwoEdgesAndReleasesLateByItsHysteresis) {
  Mechanism machine(axis("x") +
                    "[[switch]]\nname = 's'\nslide = 'x'\nfrom = 1\nto = 2\nhysteresis = 0.1\n"
                    "input = 'card0.input3'");
  double here = 0;
  const std::vector<std::pair<double, double>> volts_at{
      {0.99, 0}, {1.01, 24}, {0.91, 24}, {0.89, 0}, {0.99, 0},
      {1.5, 24}, {2.09, 24}, {2.11, 0},  {2.01, 0}, {1.99, 24}};
  for (const auto& [place, volts] : volts_at) {
    machine.turn("x", place - std::exchange(here, place));
    EXPECT_EQ(machine.get("card0.input3"), volts) << "at " << place;
  }
}

TEST(Switch, BouncesThreeTimesEachWay) {
  Mechanism machine("[[switch]]\nname = 's'\nbounce_ms = 0.6");
  for (const double pressed : {1, 0}) {
    machine.set("s.pressed", pressed);
    EXPECT_EQ(machine.get("s.closed"), pressed);
    EXPECT_THAT(machine.changes("s.closed", 2ms), ElementsAre(100, 200, 300, 400, 500, 600));
    EXPECT_EQ(machine.get("s.closed"), pressed);
  }
}

std::string two_buttons(const std::string& normally, const std::string& input) {
  const std::string rest = "\nnormally = '" + normally + "'\ninput = '" + input + "'\n";
  return "[[switch]]\nname = 'a'" + rest + "[[switch]]\nname = 'b'" + rest;
}

/// The input with no button pressed, with `a`, with `b`, and with both.
std::vector<double> truth_table(Mechanism machine, const std::string& input) {
  std::vector<double> levels;
  for (const int pressed : {0, 1, 2, 3}) {
    machine.set("a.pressed", pressed & 1);
    machine.set("b.pressed", pressed >> 1);
    machine.run(10us);
    levels.push_back(machine.get(input));
  }
  return levels;
}

TEST(Switch, ClosedOnesAreInSeriesAndOpenOnesInParallel) {
  const std::string input = "card0.input0";
  EXPECT_THAT(truth_table(Mechanism(two_buttons("closed", input)), input),
              ElementsAre(24, 0, 0, 0));
  EXPECT_THAT(truth_table(Mechanism(two_buttons("open", input)), input),
              ElementsAre(0, 24, 24, 24));
}

TEST(Switch, OnAPinItClosesToGround) {
  EXPECT_THAT(truth_table(Mechanism(two_buttons("open", "gpio20.in")), "gpio20.in"),
              ElementsAre(1, 0, 0, 0));
}

TEST(Switch, FeelsABrokenWireAStuckPlungerAndTheFieldVoltage) {
  Mechanism machine(two_buttons("closed", "card0.input0"));
  machine.set("card0.field_voltage", 12);
  EXPECT_EQ(machine.get("card0.input0"), 12);
  machine.set("a.broken", 1);
  EXPECT_EQ(machine.get("card0.input0"), 0);
  machine.set("a.broken", 0);
  machine.set("b.stuck", 1);
  machine.set("b.pressed", 1);
  EXPECT_EQ(machine.get("card0.input0"), 12);
  machine.set("b.stuck", 0);
  EXPECT_EQ(machine.get("card0.input0"), 0);
}

TEST(Probe, TouchesASlopingPlane) {
  // The plane is 3 x + 4 z = -10, and the probe is clear on the side of the origin.
  Mechanism machine(axis("x") + axis("z") +
                    "[[probe]]\nslides = ['x', 'z']\npoint = [-2, -1]\nnormal = [3, 4]");
  machine.turn("z", -2.49);
  EXPECT_EQ(machine.get("probe.tripped"), 0);
  machine.turn("z", -0.02);
  EXPECT_EQ(machine.get("probe.tripped"), 1);
  machine.turn("x", 2);
  machine.turn("z", -1.48);
  EXPECT_EQ(machine.get("probe.tripped"), 0) << "at x = 2 the plane is at z = -4";
  machine.turn("z", -0.02);
  EXPECT_EQ(machine.get("probe.tripped"), 1);
}

TEST(Logic, AndOrAndNot) {
  const auto table = [](const std::string& kind, const std::string& inputs) {
    return truth_table(Mechanism("[[switch]]\nname = 'a'\n[[switch]]\nname = 'b'\n[[logic]]\n"
                                 "name = 'g'\nto = 'card0.input9'\nkind = '" +
                                 kind + "'\ninputs = " + inputs),
                       "card0.input9");
  };
  EXPECT_THAT(table("and", "['a.closed', 'b.closed']"), ElementsAre(0, 0, 0, 24));
  EXPECT_THAT(table("or", "['a.closed', 'b.closed']"), ElementsAre(0, 24, 24, 24));
  EXPECT_THAT(table("not", "['a.closed']"), ElementsAre(24, 0, 24, 0));
}

TEST(Logic, ADelayHasATimeEachWayAndSwallowsAShorterPulse) {
  Mechanism machine(
      "[[signal]]\nname = 'in'\n"
      "[[logic]]\nname = 'relay'\nkind = 'delay'\ninputs = ['in']\non_ms = 3\noff_ms = 1");
  machine.set("in", 1);
  EXPECT_THAT(machine.changes("relay", 2ms), testing::IsEmpty());
  machine.set("in", 0);
  EXPECT_THAT(machine.changes("relay", 5ms), testing::IsEmpty());
  machine.set("in", 1);
  EXPECT_THAT(machine.changes("relay", 5ms), ElementsAre(3000));
  machine.set("in", 0);
  EXPECT_THAT(machine.changes("relay", 5ms), ElementsAre(1000));
}

TEST(Logic, AThresholdHasHysteresis) {
  Mechanism machine(
      "[[signal]]\nname = 'in'\n"
      "[[logic]]\nname = 'high'\nkind = 'threshold'\ninputs = ['in']\nabove = 5\nhysteresis = 1");
  std::vector<double> levels;
  for (const double value : {4.9, 5.1, 4.1, 3.9, 4.9}) {
    machine.set("in", value);
    machine.run(10us);
    levels.push_back(machine.get("high"));
  }
  EXPECT_THAT(levels, ElementsAre(0, 1, 1, 0, 0));
}

TEST(Logic, ALoopOscillatesAndDoesNotStopTime) {
  Mechanism machine("[[logic]]\nname = 'ring'\nkind = 'not'\ninputs = ['ring']");
  EXPECT_THAT(machine.changes("ring", 3us), ElementsAre(1, 2, 3));
}

// A relay that holds itself through the button, and powers a drive with 1e-3 kg m^2 at 10 turns/s.
constexpr const char* kChain = R"(
[[signal]]
name = "volts"
value = 2
[[switch]]
name = "start"
[[switch]]
name = "estop"
normally = "closed"
[[logic]]
name = "held"
kind = "or"
inputs = ["start.closed", "relay"]
[[logic]]
name = "relay"
kind = "and"
inputs = ["held", "estop.closed"]
[[motor]]
name = "m"
command = "volts"
enable = "relay"
inertia = 1e-3
velocity_gain = 1
viscous_friction = 0
coulomb_friction = 0
brake_torque = 1
)";

void press(Mechanism& machine, const std::string& button) {
  machine.set(button + ".pressed", 1);
  machine.run(10us);
  machine.set(button + ".pressed", 0);
}

TEST(Drive, AnEstopChainDropsItAndItsBrakeStopsIt) {
  Mechanism machine(kChain);
  press(machine, "start");
  machine.run(200ms);
  EXPECT_NEAR(machine.get("m.speed"), 10, 1e-6);
  press(machine, "estop");
  // 1 N m takes 1000 rad/s^2 off 62.8 rad/s.
  machine.run(30ms);
  EXPECT_NEAR(machine.get("m.speed"), 10 - 30 / (2 * std::numbers::pi), 0.02);
  machine.run(200ms);
  EXPECT_EQ(machine.get("m.speed"), 0) << "releasing the button starts nothing";
}

TEST(Drive, AFaultLastsUntilItsCauseAndTheEnableAreBothGone) {
  Mechanism machine(kChain);
  press(machine, "start");
  machine.run(200ms);
  machine.set("m.trip", 1);
  machine.set("m.trip", 0);
  machine.run(200ms);
  EXPECT_EQ(machine.get("m.fault"), 1);
  EXPECT_EQ(machine.get("m.speed"), 0);
  press(machine, "estop");
  EXPECT_EQ(machine.get("m.fault"), 0);
  machine.run(1ms);
  press(machine, "start");
  machine.run(200ms);
  EXPECT_NEAR(machine.get("m.speed"), 10, 1e-6);
}

constexpr const char* kSpindle = R"(
[[signal]]
name = "volts"
value = 5
[[signal]]
name = "on"
[[signal]]
name = "back"
[[spindle]]
command = "volts"
enable = "on"
reverse = "back"
max_rpm = 1200
run_up_s = 2
run_down_s = 1
at_speed_percent = 10
encoder = "card0.enc5"
counts_per_turn = 40
)";

TEST(Spindle, RunsUpReportsItsSpeedReversesAndTrips) {
  Mechanism machine(kSpindle);
  machine.run(100ms);
  EXPECT_EQ(machine.get("spindle.rpm"), 0);
  EXPECT_EQ(machine.get("spindle.at_speed"), 0);
  // It gains 600 rpm a second, and loses 1200. It wants 600, and is at speed from 540.
  machine.set("on", 1);
  machine.run(890ms);
  EXPECT_NEAR(machine.get("spindle.rpm"), 534, 0.1);
  EXPECT_EQ(machine.get("spindle.at_speed"), 0);
  machine.run(20ms);
  EXPECT_EQ(machine.get("spindle.at_speed"), 1);
  machine.run(1s);
  EXPECT_EQ(machine.get("spindle.rpm"), 600);
  machine.set("back", 1);
  EXPECT_EQ(machine.get("spindle.at_speed"), 0);
  machine.run(1s);
  EXPECT_NEAR(machine.get("spindle.rpm"), -300, 0.1);
  machine.set("spindle.trip", 1);
  machine.run(260ms);
  EXPECT_EQ(machine.get("spindle.fault"), 1);
  EXPECT_EQ(machine.get("spindle.rpm"), 0);
}

TEST(Spindle, ItsEncoderGivesItsCountsAndOneIndexATurn) {
  Mechanism machine(kSpindle);
  machine.set("on", 1);
  machine.run(2s);
  // A turn takes 100 ms. A has two edges for every four counts.
  EXPECT_EQ(machine.changes("card0.enc5.a", 100ms).size(), 20U);
  EXPECT_EQ(machine.changes("card0.enc5.z", 100ms).size(), 2U);
}

TEST(MachineFile, AnErrorInTheMechanicsNamesTheLineAndTheKey) {
  // Each text begins on line 8.
  const std::vector<std::pair<std::string, std::string>> mistakes{
      {"[[slide]]\nname = 'y'\nper_turn = 1", ":9: slide.name: there is no motor 'y'"},
      {"[[slide]]\nname = 'y'\nmotors = ['x']\nper_turn = 1",
       ":10: slide.motors: the motor 'x' already turns a screw"},
      {"[[slide]]\nname = 'y'\nper_turn = 0", ":10: slide.per_turn: expected the travel for one"},
      {"[[slide]]\nname = 'y'\nper_turn = 1\njoints = [0]",
       ":11: slide.joints: joint 0 already has a motor"},
      {"[[slide]]\nname = 'y'\nper_turn = 1\nmin = 0\nmax = 5\nstart = 6",
       ":13: slide.start: expected a number from 0 to 5"},
      {"[[slide]]\nname = 'y'\nunits = 'feet'", ":10: slide.units: 'feet' is not one of mm, inch"},
      {"[[switch]]\nname = 's'\nslide = 'x'",
       ":10: switch.slide: a switch on a slide needs `from`"},
      {"[[switch]]\nname = 's'\nslide = 'y'\nto = 1", ":10: switch.slide: there is no slide 'y'"},
      {"[[switch]]\nname = 's'\ninput = 'card0.output0'",
       ":10: switch.input: 'card0.output0' cannot be set"},
      {"[[switch]]\nname = 'a'\ninput = 'card0.input0'\n"
       "[[switch]]\nname = 'b'\nnormally = 'closed'\ninput = 'card0.input0'",
       ":14: switch.input: the switches on one input must be all normally closed"},
      {"[[probe]]\nslides = ['x']\npoint = [0]\nnormal = [0]",
       ":11: probe.normal: expected one number for each slide, not all 0"},
      {"[[logic]]\nname = 'g'\nkind = 'not'\ninputs = ['g', 'g']",
       ":11: logic.inputs: expected a list of one name"},
      {"[[logic]]\nname = 'g'\nkind = 'or'\ninputs = ['x.falt']", "the nearest name is 'x.fault'"},
      {"[[spindle]]\ncommand = 'card0.aout5'\nenable = 'card0.ena5'\nencoder = 'card0.enc0'",
       ":11: spindle.encoder: 'card0.enc0.a' cannot be set: the motor 'x'"},
      {"[[stand_in]]\npin = 'two words'", ":9: stand_in.pin: expected the name of a HAL pin"},
  };
  for (const auto& mistake : mistakes) {
    const std::string text = "[[motor]]\nname = 'x'\n[[slide]]\nname = 'x'\nper_turn = 1\n";
    EXPECT_THAT(error_of([&] { Mechanism{text + mistake.first}; }), HasSubstr(mistake.second));
  }
}

TEST(MachineFile, VersionOneHasNoNewKeysAndNoNewSignals) {
  const std::string motor = "version = 1\n[[card]]\n[[motor]]\nname = 'm'\n";
  for (const char* added : {"brake_torque = 1", "[[switch]]\nname = 's'"}) {
    EXPECT_THAT(error_of([&] { sim::Simulation::from_text(motor + added); }),
                HasSubstr("this needs version = 2 at the top of the file"));
  }
  // In that format, a remote may have these names for its own fields.
  const auto names = sim::Simulation::from_text(motor).signals();
  EXPECT_THAT(names, testing::Contains("m.count"));
  EXPECT_THAT(names, testing::Not(testing::Contains(testing::AnyOf("m.trip", "m.fault"))));
}

}  // namespace
}  // namespace fieldloom::test
