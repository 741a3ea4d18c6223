#include <fmt/core.h>

#include "support/wire.hpp"

namespace fieldloom::test {
namespace {

using Kind = sim::LineFault::Kind;
using Direction = sim::LineFault::Direction;

/// Remotes that send their twelve output bytes back, on all eight channels.
std::string echo_machine(int baud = 2'500'000) {
  std::string text = "version = 1\ngateware = 'eight_channels'\n";
  for (int channel = 0; channel < 8; ++channel) {
    text += fmt::format(
        "[[remote]]\nchannel = {}\nbaud = {}\nfield = [{{name = 'a', bits = 48, direction = "
        "'both'}},"
        "{{name = 'b', bits = 48, direction = 'both'}}]\n",
        channel, baud);
  }
  return text;
}

ByteList write_all(std::uint32_t channel, std::uint32_t value) {
  return write_command(kInterface0 + 4 * channel, value) +
         write_command(kInterface1 + 4 * channel, value) +
         write_command(kInterface2 + 4 * channel, value);
}

/// A 7I77 whose field inputs read 1 after the first DoIt, and 2 from then on.
class SslbpDoIt : public testing::Test, protected MachineRig {
 protected:
  SslbpDoIt() : MachineRig(kCardOnly) {
    machine.set("card0.input0", 24);
    EXPECT_EQ(command(0x0903), 0U);
    EXPECT_EQ(cycle(), 0U);
    machine.set("card0.input0", 0);
    machine.set("card0.input1", 24);
  }

  std::uint32_t cycle() {
    run(200us);
    return command(0x1003, 150us);
  }

  void expect_one_error(std::uint32_t fault) {
    EXPECT_EQ(cycle(), 1U);
    EXPECT_EQ(cs(0), 0x2000 | fault);
    EXPECT_EQ(read(kInterface0), 1U) << "the last good data";
    EXPECT_EQ(cs(1), 0U);
    EXPECT_EQ(cycle(), 0U);
    EXPECT_EQ(cs(0), fault) << "the fault bit stays, the status does not";
    EXPECT_EQ(read(kInterface0), 2U);
  }
};

TEST(SslbpManual, NormalModeOperationWithTheLayoutOfMode1) {
  MachineRig rig(kCardOnly);
  rig.machine.set("card0.input0", 36.3);
  rig.machine.set("card0.input2", 7.26);
  rig.machine.set("card0.input31", 24);
  rig.command(0x0800);
  rig.write(kCs, 0x0100'0000);
  EXPECT_EQ(rig.command(0x0901), 0U);
  EXPECT_EQ(rig.read(kInterface0) >> 24, 0x12U);
  rig.write(kInterface0, 0x8001);
  EXPECT_EQ(rig.command(0x1001, 100us), 0U);
  EXPECT_THAT(rig.interface(0), ElementsAre(0x8000'0001, 0x0033'00FF, 0));
  EXPECT_EQ(rig.machine.get("card0.output0"), 24);
  EXPECT_EQ(rig.machine.get("card0.output1"), 0);
  EXPECT_EQ(rig.machine.get("card0.output15"), 24);
}

struct Damage {
  const char* name;
  sim::LineFault fault;
  std::uint32_t bit;
};

class SslbpDamage : public SslbpDoIt, public testing::WithParamInterface<Damage> {};

TEST_P(SslbpDamage, IsFlaggedOnceWithItsOwnBit) {
  machine.inject(GetParam().fault);
  expect_one_error(GetParam().bit);
}

INSTANTIATE_TEST_SUITE_P(
    DoIt, SslbpDamage,
    testing::Values(
        Damage{"BadCrc", {.byte = -1}, 0x01},
        Damage{"FlippedData", {.byte = 2, .value = 0x80}, 0x01},
        Damage{"FlippedFaultByte", {.byte = 0}, 0x01}, Damage{"NoReply", {Kind::lose_frame}, 0x08},
        Damage{"LostByte", {.kind = Kind::lose_byte, .byte = 3}, 0x08},
        Damage{"LateReply", {.kind = Kind::delay_byte, .delay = 50us}, 0x08},
        Damage{"LateByte", {.kind = Kind::delay_byte, .byte = 4, .delay = 50us}, 0x08},
        Damage{"ByteInsideReply", {.kind = Kind::extra_byte, .byte = 1, .value = 0x55}, 0x01},
        Damage{"NoStopBit", {.byte = 1, .value = 0x100}, 0x04},
        Damage{"Break", {.byte = 0, .value = 0x100}, 0x20},
        Damage{"DamagedRequest", {.direction = Direction::request, .byte = 1}, 0x08},
        Damage{"LostRequestByte",
               {.kind = Kind::lose_byte, .direction = Direction::request, .byte = 2},
               0x08},
        Damage{
            "ExtraRequestByte", {.kind = Kind::extra_byte, .direction = Direction::request}, 0x08},
        Damage{
            "PauseInRequest",
            {.kind = Kind::delay_byte, .direction = Direction::request, .byte = 2, .delay = 18us},
            0x08}),
    [](const auto& test) { return test.param.name; });

TEST_F(SslbpDoIt, AByteAfterTheReplyIsFlaggedOnTheNextDoIt) {
  machine.inject({.kind = Kind::extra_byte, .byte = -1, .value = 0x55});
  EXPECT_EQ(cycle(), 0U);
  EXPECT_EQ(cycle(), 1U);
  EXPECT_EQ(cs(0), 0x2010U);
  EXPECT_EQ(cycle(), 0U);
  EXPECT_EQ(cs(0), 0x0010U);
  command(0x0801);
  EXPECT_EQ(cs(0), 0xC100U) << "only a stop clears it";
}

TEST_F(SslbpDoIt, AReplyMayBeUpTo40MicrosecondsLate) {
  machine.inject({.kind = Kind::delay_byte, .delay = 37us});
  EXPECT_EQ(cycle(), 0U);
  machine.inject({.kind = Kind::delay_byte, .delay = 43us});
  EXPECT_EQ(cycle(), 1U);
}

TEST_F(SslbpDoIt, ALineHeldLowIsABreak) {
  machine.set("channel0.stuck_low", 1);
  EXPECT_EQ(cycle(), 1U);
  EXPECT_EQ(cs(0), 0x2020U);
  EXPECT_EQ(read(kInterface0), 1U);
  machine.set("channel0.stuck_low", 0);
  EXPECT_EQ(cycle(), 0U);
}

TEST_F(SslbpDoIt, GlitchesAreNoCharactersAndCannotPutOffTheTimeOut) {
  const auto glitch = [&] {
    fpga.drive(6, false);
    run(100ns);
    fpga.drive(6, true);
    run(130ns);
  };
  glitch();
  EXPECT_EQ(cycle(), 0U);

  machine.set("channel0.unplugged", 1);
  write(kCommand, 0x1001);
  run(17us);
  for (const Time end = now() + 50us; now() < end;) {
    glitch();
    run(300ns);
  }
  EXPECT_EQ(read(kCommand), 0U);
  EXPECT_EQ(cs(0), 0x2008U);
}

TEST_F(SslbpDoIt, ARemoteFaultShowsInCsButNotInTheDataRegister) {
  machine.set("channel0.forced_faults", 1);
  EXPECT_EQ(cycle(), 0U);
  EXPECT_EQ(cs(0), 0x0100'2140U);
  EXPECT_EQ(read(kInterface0), 2U);
}

TEST_F(SslbpDoIt, AChannelThatNeverStartedFailsAtOnce) {
  EXPECT_EQ(command(0x1084, 3us), 0x84U);
  EXPECT_EQ(command(0x1005), 0x04U);
  EXPECT_EQ(cs(2), 0xC100U);
  EXPECT_EQ(command(0x1000, 3us), 0U);
}

TEST_F(SslbpDoIt, ADoItWhileBusyIsIgnored) {
  WireTap tap(*this, 5);
  write(kCommand, 0x1001);
  for (int i = 0; i < 10; ++i) write(kCommand, 0x1003);
  EXPECT_EQ(read(kCommand), 0x1001U);
  EXPECT_EQ(finish(50us), 0U);
  run(100us);
  EXPECT_EQ(tap.frames.size(), 1U);
}

TEST_F(SslbpDoIt, StopAllAtAnyMomentClearsAndTheNextStartIsClean) {
  for (const auto& [running, step] :
       {std::pair{0x1003U, Time(1733ns)}, {0x0903U, Time(17'133ns)}}) {
    for (int i = 0; i < 36; ++i) {
      write(kCommand, running);
      run(i * step);
      ASSERT_EQ(command(0x0800, 2us), 0U);
      ASSERT_EQ(cs(0) | cs(1), 0xC100U) << i;
      ASSERT_EQ(command(0x0903), 0U) << i;
      ASSERT_EQ(command(0x1003), 0U) << i;
      ASSERT_EQ(cs(0) | cs(1), 0U) << i;
    }
  }
}

TEST_F(SslbpDoIt, OneChannelStopsAndStartsBetweenTwoCyclesOfTheOther) {
  machine.set("channel0.unplugged", 1);
  EXPECT_EQ(cycle(), 1U);
  EXPECT_EQ(command(0x0801, 2us), 0U);
  EXPECT_EQ(cs(0), 0xC100U);
  EXPECT_EQ(command(0x1002), 0U);
  machine.set("channel0.unplugged", 0);
  EXPECT_EQ(command(0x0901, 800us), 0U);
  EXPECT_EQ(cycle(), 0U);
  EXPECT_EQ(cs(0) | cs(1), 0U);
}

TEST_F(SslbpDoIt, ABackgroundRestartLeavesTheCommandRegisterFree) {
  machine.set("channel0.unplugged", 1);
  write(kCommand, 0x0A01);
  EXPECT_EQ(read(kCommand), 0U);
  for (int i = 0; i < 8; ++i) EXPECT_EQ(cycle(), 1U);
  EXPECT_EQ(cs(0), 0xC100U);
  machine.set("channel0.unplugged", 0);
  for (int i = 0; i < 5; ++i) {
    run(200us);
    EXPECT_EQ(command(0x1002, 70us), 0U);
  }
  EXPECT_EQ(cs(0), 0x0008U);
  EXPECT_EQ(read(kInterface0), 0x1200'0001U);
  EXPECT_EQ(cycle(), 0U);
}

TEST(SslbpPins, TransmitEnableLeadsTheStartBitAndOutlastsTheStopBit) {
  MachineRig rig(kBare);
  ScriptedRemote remote(rig, 2);
  ASSERT_EQ(rig.command(0x0904), 0U);
  rig.command(0x1004);
  EXPECT_TRUE(rig.fpga.level(0)) << "it is active low";
  std::vector<Time> enable;
  std::vector<Time> data;
  rig.fpga.watch(0, [&] { enable.push_back(rig.now()); });
  rig.fpga.watch(1, [&] { data.push_back(rig.now()); });
  rig.command(0x1004);
  ASSERT_EQ(enable.size(), 2U);
  EXPECT_NEAR(microseconds(data.front() - enable[0]), 0.2, 0.01);
  EXPECT_NEAR(microseconds(enable[1] - data.front()), 4 * 4 + 0.2, 0.01);
}

TEST(SslbpEight, EveryChannelCarriesTwelveBytesEachWayWithGapsInTheMask) {
  for (const std::uint32_t baud : {2'500'000U, 10'000'000U}) {
    MachineRig rig(echo_machine(static_cast<int>(baud)));
    WireTap last(rig, rig.fpga.channel_pins(7).value().tx, baud);
    for (std::uint32_t channel = 0; channel < 8; ++channel) rig.set_baud(channel, baud);
    ASSERT_EQ(rig.command(0x09FF), 0U);
    std::array<Words, 8> expected;
    std::uint32_t value = 1;
    for (const std::uint32_t mask : {0xFFU, 0xA5U, 0x5AU, 0x80U, 0xFFU}) {
      for (std::uint32_t channel = 0; channel < 8; ++channel) {
        Words words;
        for (const std::uint32_t address : {kInterface0, kInterface1, kInterface2}) {
          words.push_back(value = value * 1'664'525 + 1'013'904'223);
          rig.write(address + 4 * channel, value);
        }
        if ((mask >> channel & 1U) != 0) expected[channel] = words;
      }
      EXPECT_EQ(rig.command(0x1000 | mask), 0U);
      for (std::uint32_t channel = 0; channel < 8; ++channel)
        EXPECT_EQ(rig.interface(channel), expected[channel]);
    }
    EXPECT_EQ(hex(last.frames.back()).size(), 14U) << "no gap inside the frame";
  }
}

TEST(SslbpEight, NoFrameMixesOutputsFromBeforeAndAfterTheDoIt) {
  MachineRig rig(echo_machine());
  ASSERT_EQ(rig.command(0x0981), 0U);
  for (std::uint32_t i = 0; i < 40; ++i) {
    const std::uint32_t value = 0x0101'0101 * i;
    const ByteList spoil = write_all(7, ~value) + write_all(0, ~value);
    rig.send(write_all(0, value) + write_all(7, value) + write_command(kCommand, 0x1081) +
             (i % 2 == 0 ? spoil : ByteList{}));
    rig.run(i * 1100ns);
    rig.send(spoil);
    ASSERT_EQ(rig.finish(), 0U);
    ASSERT_EQ(rig.interface(0), Words(3, value)) << i;
    ASSERT_EQ(rig.interface(7), Words(3, value)) << i;
    rig.run(i * 33ns);
  }
}

TEST(SslbpEight, NoDatagramSeesAMixOfOldAndNewInputs) {
  MachineRig rig(echo_machine());
  ASSERT_EQ(rig.command(0x0908), 0U);
  rig.command(0x1008);
  const ByteList poll = read_command(kInterface0 + 12) + read_command(kInterface1 + 12) +
                        read_command(kInterface2 + 12) + read_command(kCommand);
  for (std::uint32_t i = 1; i < 70; ++i) {
    const std::uint32_t value = 0x0101'0101 * i;
    rig.send(write_all(3, value) + write_command(kCommand, 0x1008));
    rig.run(100us + i * Time(33'334));
    for (int polls = 0;; ++polls) {
      ASSERT_LT(polls, 20) << "polling must not keep the command from clearing";
      const Words seen = rig.send_for_words(poll);
      ASSERT_TRUE(seen[0] == value || (seen[0] == value - 0x0101'0101 && seen[3] != 0)) << i;
      ASSERT_EQ(Words(seen.begin(), seen.begin() + 3), Words(3, seen[0])) << i;
      if (seen[3] == 0) break;
    }
  }
}

TEST(SslbpEight, DoItClearsWithinTwoMicrosecondsOfTheWire) {
  MachineRig rig(echo_machine());
  ASSERT_EQ(rig.command(0x09FF), 0U);
  rig.command(0x10FF);
  std::vector<Time> edges;
  rig.fpga.watch(sim::Wires::kCommandProbe, [&] { edges.push_back(rig.now()); });
  for (int i = 0; i < 32; ++i) {
    edges.clear();
    rig.write(kCommand, i % 2 == 0 ? 0x10FF : 0x1000U | 1U << i / 4);
    rig.run(120us + i * 33ns);
    // 14 bytes out and 14 in, and the remote's microsecond.
    EXPECT_NEAR(microseconds(edges.at(1) - edges.at(0)), 28 * 4 + 1 + 1, 1);
  }
}

TEST_F(SslbpDoIt, WorksWithTheRemotesClockTwoPercentOff) {
  for (const double percent : {-2.0, 2.0}) {
    machine.set("channel0.clock_error_percent", percent);
    machine.set("channel1.clock_error_percent", -percent);
    command(0x0800);
    EXPECT_EQ(command(0x0903), 0U);
    for (std::uint32_t i = 0; i < 50; ++i) {
      send(write_all(1, 0x9E37'79B9 * i) + write_all(0, 0x79B9 * i));
      run(i * 7ns);
      EXPECT_EQ(command(0x1003), 0U);
    }
    EXPECT_EQ(cs(0) | cs(1), 0U);
  }
}

}  // namespace
}  // namespace fieldloom::test
