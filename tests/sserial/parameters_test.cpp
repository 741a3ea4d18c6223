#include "sserial/direct_parameters.hpp"
#include "sserial/parameter_access.hpp"
#include "support/bench.hpp"
#include "support/wire.hpp"

namespace fieldloom::test {
namespace {

class CardParameters : public testing::Test, protected Bench {
 protected:
  Parameters& field_io = remote(0).parameters();
};

TEST_F(CardParameters, HaveTheDefaultsOfARealCard) {
  EXPECT_EQ(field_io.get("SwRevision"), 14);
  EXPECT_EQ(field_io.get("NVBAUDRATE"), 9);
  EXPECT_EQ(field_io.get("nvwatchdogtimeout"), 50);
  EXPECT_EQ(field_io.get_raw("NVUnitNumber"), remote(0).info().unit);
  EXPECT_EQ(field_io.get("NVEncMode1"), 0);
  EXPECT_EQ(remote(1).parameters().get("HwRevision"), 1);
  good_cycles(2);
}

TEST_F(CardParameters, OnlyNonVolatileOnesSurviveAPowerCycleAndOnlyThenApply) {
  field_io.set("NVWATCHDOGTIME", 100);
  EXPECT_EQ(field_io.get("WATCHDOGTIME"), 50);
  field_io.set("WATCHDOGTIME", 7);
  field_io.set("EncMode0", 1);
  EXPECT_EQ(field_io.get("WATCHDOGTIME"), 7);
  power_cycle(0);
  EXPECT_EQ(field_io.get("WATCHDOGTIME"), 100);
  EXPECT_EQ(field_io.get("NVWATCHDOGTIMEOUT"), 100);
  EXPECT_EQ(field_io.get("EncMode0"), 0);
}

TEST_F(CardParameters, TheWorkingWatchdogTimeAppliesAtOnce) {
  field_io.set("WatchDogTime", 2);
  board.arm(20ms);
  good_cycles(2);
  machine.run_for(2ms);
  EXPECT_EQ(cycles(2).message(), "channel 0: the remote reports a fault: watchdog");
}

TEST_F(CardParameters, ANewBaudRateNeedsTheSameRateOnTheBoard) {
  field_io.set("NVBaudRate", 8);
  power_cycle(0);
  EXPECT_THAT(error_of([&] { field_io.get("SwRevision"); }),
              HasSubstr("channel 0: the remote did not start"));
  BoardOptions options = card_options();
  options.channels[0].baud = 1'250'000;
  Board again(machine.link(), options);
  EXPECT_EQ(again.smart_serial().remotes().size(), 2U);
}

TEST_F(CardParameters, BadValuesAreRefusedAndNothingChanges) {
  const auto set = [&](const char* name, double value) {
    return error_of([&] { field_io.set(name, value); });
  };
  EXPECT_THAT(set("NVWatchDogTimeout", 65536), HasSubstr("16-bit unsigned whole"));
  EXPECT_THAT(set("NVWatchDogTimeout", -1), HasSubstr("does not fit"));
  EXPECT_THAT(set("NVWatchDogTimeout", 1.5), HasSubstr("does not fit"));
  EXPECT_THAT(set("NVBaudRate", 12), HasSubstr("an index from 0"));
  EXPECT_THAT(set("SwRevision", 1), HasSubstr("read-only"));
  EXPECT_THAT(set("Speed", 1), HasSubstr("no parameter 'Speed'; it has: "));
  EXPECT_THAT(error_of([&] { field_io.set_raw("Output", 0xAAAA'AAAA'AAAA); }),
              HasSubstr("16 bits"));
  EXPECT_EQ(field_io.get("NVWatchDogTimeout"), 50);
  board.arm(5ms);
  EXPECT_THAT(set("EncMode0", 1), HasSubstr("while the board is armed"));
  good_cycles(1);
}

TEST_F(CardParameters, ANewUnitNumberIsNotTakenForAnotherCard) {
  field_io.set_raw("UnitNumber", 0x1234);
  EXPECT_EQ(remote(0).info().unit, 0x1234U);
  good_cycles(3);
}

TEST(ParameterAccess, ACableThatIsPulledMeanwhileIsNamed) {
  auto machine = sim::Simulation::from_text(kCardOnly);
  const auto pull_at_a_write_of_two_bytes = [&](detail::Bytes request) {
    // The request begins with a claim, of eight bytes.
    if (request.size() > 16 && request[11] == kCs >> 8 && request[15] == 0x65)
      machine.set("channel0.unplugged", 1);
  };
  Board board(std::make_unique<WatchedLink>(machine.link(), pull_at_a_write_of_two_bytes),
              card_options());
  EXPECT_THAT(error_of([&] { board.smart_serial().remote(0).parameters().set("WatchDogTime", 9); }),
              testing::AllOf(HasSubstr("channel 0"), HasSubstr("no reply")));
}

/// A remote whose EEPROM holds nothing, and whose reads may fail.
struct WornRemote : detail::LbpChannel {
  [[nodiscard]] std::string trouble() const override { return {}; }
  std::optional<std::uint64_t> attempt(const detail::LbpCommand& command) override {
    if (command.header == 0xEC) on_eeprom = command.data != 0;
    if (command.header == 0x45 && reads_fail) throw Error("no reply");
    return 0;
  }
  bool on_eeprom = false, reads_fail = false;
};

TEST(ParameterAccess, AFailureIsNamedAndLeavesTheRemoteOnItsRam) {
  WornRemote remote;
  Field stored;
  stored.name = "NVLimit";
  stored.type = Field::Type::nonvolatile_unsigned;
  stored.bits = 16;
  EXPECT_EQ(error_of([&] { detail::write_parameter(remote, stored, 7); }),
            "'NVLimit' reads back as 0 after 7 was written");
  remote.reads_fail = true;
  EXPECT_EQ(error_of([&] { detail::read_parameter(remote, stored); }), "no reply");
  EXPECT_FALSE(remote.on_eeprom);
  stored.bits = 65;
  EXPECT_THAT(error_of([&] { detail::read_parameter(remote, stored); }), HasSubstr("at most 64"));
}

TEST(GenericParameters, SignedFloatAndOddSizes) {
  Bench bench(R"(version = 1
    [[remote]]
    channel = 0
    parameter = [{name = "trim", type = "signed", bits = 24, value = -5, nonvolatile = true},
                 {name = "gain", type = "float", value = 0.25},
                 {name = "serial", bits = 64}])");
  Parameters& parameters = bench.remote(0).parameters();
  EXPECT_EQ(parameters.get("trim"), -5);
  EXPECT_EQ(parameters.get("gain"), 0.25);
  parameters.set("trim", -8'388'608);
  parameters.set("gain", -1.5);
  parameters.set_raw("serial", 0xFEDC'BA98'7654'3211);
  EXPECT_EQ(parameters.get_raw("trim"), 0x80'0000U);
  EXPECT_EQ(parameters.get_raw("gain"), 0xBFC0'0000U);
  EXPECT_EQ(parameters.get_raw("serial"), 0xFEDC'BA98'7654'3211U);
}

TEST(DirectParameters, TheManualsRpdAndWpdExamples) {
  auto machine =
      sim::Simulation::from_text(std::string(kCardOnly) + "field_io.setup_jumper = true");
  const auto parameters = detail::direct_parameters(port_to_remote(machine, 0, 115'200));
  parameters->set("NVWATCHDOGTIME", 100);
  machine.inject({.byte = 1});
  EXPECT_EQ(parameters->get("NVWATCHDOGTIMEOUT"), 100) << "after one damaged reply";
  EXPECT_EQ(parameters->get_raw("FAULT"), 1U);
  parameters->set("WATCHDOGTIME", 0);
  parameters->set_raw("OUTPUT", 0xAAAA);
  machine.run_for(60ms);
  EXPECT_EQ(machine.get("card0.output0"), 0);
  EXPECT_EQ(machine.get("card0.output15"), 24);

  machine.inject({.frames = 3});
  EXPECT_THAT(error_of([&] { parameters->get("FAULT"); }), HasSubstr("damaged replies"));
}

}  // namespace
}  // namespace fieldloom::test
