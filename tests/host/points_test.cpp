#include <cmath>

#include "fieldloom/board.hpp"
#include "support/rig.hpp"

namespace fieldloom::test {
namespace {

class Points : public testing::Test {
 protected:
  Point input(const char* name) { return board_.point(name, PointInfo::Direction::input); }
  Point output(const char* name) { return board_.point(name, PointInfo::Direction::output); }
  void cycles(int count) {
    for (int i = 0; i < count; ++i) {
      board_.wait_next(300us);
      static_cast<void>(board_.exchange());
    }
  }

  sim::Simulation machine_ = sim::Simulation::from_text(R"(version = 2
    card = [{}]
    motionnet.node = [{address = 7, input_ports = 3}]
    [[remote]]
    channel = 2
    name = 'r'
    field = [{name = 'Wide', direction = 'output', bits = 64}])");
  Board board_{machine_.link()};
};

TEST_F(Points, EveryModuleListsItsOwnWithUnitsRangesAndDirections) {
  std::map<std::string, PointInfo> listed;
  for (const Point& point : board_.points()) {
    const PointInfo& info = point.info();
    listed[(info.direction == PointInfo::Direction::input ? "in " : "out ") + info.name] = info;
    EXPECT_EQ(board_.point(info.name, info.direction).info().name, info.name);
  }
  const PointInfo& analog = listed.at("out 1.analogout0");
  EXPECT_EQ(std::tuple(analog.type, analog.unit, analog.min, analog.max),
            std::tuple(PointInfo::Type::number, "V", -10, 10));
  const PointInfo& outputs = listed.at("out 0.output");
  EXPECT_EQ(std::tuple(outputs.type, outputs.unit, outputs.bits, outputs.max),
            std::tuple(PointInfo::Type::bits, "", 16, 0xFFFF));
  EXPECT_EQ(listed.at("in encoder.5").unit, "counts");
  EXPECT_EQ(listed.at("in node.7").bits, 32);
  EXPECT_EQ(listed.at("out node.7.3").bits, 8);
  EXPECT_EQ(listed.at("out gpio.33").type, PointInfo::Type::boolean);
  for (const char* absent : {"in 1.analogout0", "out encoder.0", "out node.7.2", "in gpio.16"})
    EXPECT_FALSE(listed.contains(absent)) << absent;
}

TEST_F(Points, ReachTheMachineOnlyOnceArmed) {
  const auto set_all = [&] {
    output("1.AnalogOut3").set(-2.5);
    output("0.output.4").set(1);
    output("node.7.3").set_bits(0xA5);
    output("gpio.20").set(0);
    output("2.wide").set_bits(0xFFFF'0000'0000'0001);
    cycles(3);
  };
  set_all();
  board_.arm(5ms);
  cycles(3);
  for (const char* name : {"card0.aout3", "card0.output4", "node7.out3", "r.wide"})
    EXPECT_EQ(machine_.get(name), 0) << name;

  set_all();
  EXPECT_NEAR(machine_.get("card0.aout3"), -2.5, 0.002);
  EXPECT_EQ(machine_.get("card0.output4"), 24);
  EXPECT_EQ(machine_.get("node7.out3"), 0xA5);
  EXPECT_EQ(machine_.get("gpio20.out"), 0);
  EXPECT_EQ(machine_.get("r.wide.0") + machine_.get("r.wide.63"), 2);
}

TEST_F(Points, AnInputIsUnknownWhileItsRemoteIsSilent) {
  machine_.set("card0.input9", 24);
  cycles(10);
  EXPECT_EQ(input("0.input").value(), Point::Value(std::uint64_t{1} << 9));
  EXPECT_EQ(input("0.input.9").get(), 1);
  machine_.set("channel0.unplugged", 1);
  cycles(5);
  EXPECT_FALSE(input("0.input").value());
  EXPECT_TRUE(std::isnan(input("0.input").get()));
}

TEST_F(Points, ABadValueIsRefusedAndChangesNothing) {
  board_.arm(5ms);
  const Point volts = output("1.analogout0");
  volts.set(1);
  for (const double bad : {10.01, double{NAN}, -HUGE_VAL})
    EXPECT_THAT(error_of([&] { volts.set(bad); }), HasSubstr("'1.analogout0' takes -10 to 10 V"));
  cycles(2);
  EXPECT_NEAR(machine_.get("card0.aout0"), 1, 0.002);

  EXPECT_THAT(error_of([&] { output("0.output").set_bits(0x1'0000); }), HasSubstr("the 16 bits"));
  EXPECT_THAT(error_of([&] { output("0.output").set(1.5); }), HasSubstr("takes a whole number"));
  EXPECT_THAT(error_of([&] { input("0.input").set(0); }), HasSubstr("is an input"));
  EXPECT_THAT(error_of([&] { output("gpio.21").set(1); }), HasSubstr("while the board is armed"));
  EXPECT_THAT(error_of([&] { input("motor"); }),
              HasSubstr("'motor' is not CHANNEL.FIELD[.BIT], encoder.N"));
}

}  // namespace
}  // namespace fieldloom::test
