#include "support/centre_rig.hpp"

namespace fieldloom::test {
namespace {

using testing::DoubleNear;

TEST(Centre, IsInTheIdromAndAResetClearsAllButRver) {
  CentreRig rig(node_at(3));
  EXPECT_THAT(rig.send_for_words(read_command(0x440 + 6 * 12, 2)),
              ElementsAre(0x0101'00E0, 0x0008'6000));
  rig.scan_and_start();
  rig.set_environment(0xFFFF);
  EXPECT_EQ(rig.by_command(0x6500), 0x037F);
  for (std::uint32_t address = 6; address < 0x200; address += 2) rig.outpw(address, 0x0404);
  for (std::uint32_t address = 8; address < 0x78; address += 2) EXPECT_EQ(rig.inpw(address), 0);

  rig.outpw(0, 0x0100);
  EXPECT_EQ(rig.inpw(0), kRbsy);
  rig.run(9us);
  for (std::uint32_t address = 0; address < 0x200; address += 2)
    EXPECT_EQ(rig.inpw(address), 0) << address;
  for (std::uint32_t command = 0x6500; command <= 0x6504; ++command)
    EXPECT_EQ(rig.by_command(command), command == 0x6504);
}

TEST(Centre, ACommandThatTheManualLacksChangesNothing) {
  CentreRig rig(node_at(3));
  rig.outpw(0x10E, 0x5A00);
  rig.scan_and_start();
  rig.outpw(4, 0x1234);
  for (const std::uint32_t command : {0x0700U, 0x2000U, 0x3001U, 0x4140U, 0x6505U, 0xFFFFU}) {
    EXPECT_EQ(rig.by_command(command), 0x1234) << command;
    EXPECT_EQ(rig.inpw(0), kSbsy) << command;
  }
  rig.run(30us);
  EXPECT_EQ(rig.get("node3.out3"), 0x5A);
}

TEST(Centre, EachSystemCommandPollsWhatItShould) {
  CentreRig rig(node_at(0, "input_ports = 0") + node_at(1, "input_ports = 3") +
                node_at(2, "type = 'cpu'") + node_at(3, "type = 'axis'"));
  rig.outpw(0, 0x1201);
  EXPECT_EQ(rig.inpw(0), kDbsy);
  EXPECT_EQ(rig.await(kCend), kCend);
  EXPECT_THAT((std::array{rig.inpw(0x78), rig.inpw(0x7A)}), ElementsAre(0x8300, 0));

  rig.set("node1.unplugged", 1);
  rig.job(0x1100);
  EXPECT_THAT((std::array{rig.inpw(0x78), rig.inpw(0x7A)}), ElementsAre(0x8380, 0x8B8B));
  EXPECT_EQ(rig.by_command(0x6501), 60 * 4) << "each try at a silent address counts";
  EXPECT_EQ(rig.job(0x1000), kCend) << "but is no error";
  EXPECT_EQ(rig.inpw(0x78), 0x0080);

  rig.set("node1.unplugged", 0);
  for (const auto& [command, words] : {std::pair{0x1301U, Words{0x0100, 0x0003}},
                                       {0x1302, {0x811F, 0x0013}},
                                       {0x1303, {0x810F, 0x0023}},
                                       {0x1304, {}}}) {
    rig.job(command);
    EXPECT_EQ(rig.reply(), words);
  }
  EXPECT_EQ(rig.inpw(0x78), 0x0080);
}

TEST(Centre, AScanHaltsTheCycleOnlyForAWhile) {
  CentreRig rig(node_at(5));
  rig.scan_and_start();
  rig.outpw(0x116, 0x1234);
  for (int i = 0; i < 4; ++i) {
    rig.run(50us);
    EXPECT_EQ(rig.job(0x1000) & ~kRef, kSbsy | kCend);
    EXPECT_EQ(rig.get("node5.out2"), 0x34);
  }
  rig.outpw(0, 0x3100);
  rig.run(20us);
  const double frames = rig.get("motionnet.frames");
  rig.run(100us);
  EXPECT_EQ(rig.get("motionnet.frames"), frames);
  EXPECT_EQ(rig.inpw(0) & kSbsy, 0);
}

TEST(Centre, TheStatusClearsByReadingOrByCommand) {
  CentreRig rig(node_at(0));
  const auto raise = [&] {
    rig.outpw(0, 0x3000);
    rig.outpw(0, 0x1205);
    rig.run(40us);
  };
  raise();
  rig.outpw(0, 0x0473);
  EXPECT_EQ(rig.inpw(0), kCaer | kCend) << "the command is ignored";
  EXPECT_EQ(rig.inpw(0), 0);

  rig.set_environment(0x0200);
  raise();
  EXPECT_EQ(rig.inpw(0), kCaer | kCend);
  rig.outpw(0, 0x0440);
  EXPECT_EQ(rig.inpw(0), kCend);
  rig.outpw(0, 0x0401);
  EXPECT_EQ(rig.inpw(0), 0);
}

TEST(Centre, EachMaskBitHidesItsOwnInterrupt) {
  CentreRig rig(node_at(0) + node_at(1));
  rig.set_environment(0x0300);
  rig.set("node0.brk", 1);
  rig.outpw(0x78, 0x8182);
  rig.outpw(0xC0, 1);
  rig.set("node0.in0", 1);
  rig.outpw(0, 0x4000);
  rig.outpw(0, 0x3000);
  rig.run(3300us);
  rig.outpw(0, 0x0610);
  rig.outpw(0x7A, 0x008B);
  rig.message(2, {0});
  rig.outpw(0, 0x3100);
  rig.run(20us);
  ASSERT_EQ(rig.inpw(0), 0x7F);
  for (int bit = 0; bit < 7; ++bit) {
    rig.set_environment(0x37F ^ 1U << bit);
    EXPECT_EQ(rig.get("motionnet.int"), 0);
  }
  rig.set_environment(0x37F);
  EXPECT_EQ(rig.get("motionnet.int"), 1);
  EXPECT_EQ(rig.inpw(0), 0x7F);
}

TEST(Centre, EachMisuseHasItsCaeCode) {
  CentreRig rig(node_at(40, "type = 'axis'"));
  const auto code = [&] { return (rig.inpw(0) & kCaer) != 0 ? rig.inpw(2) >> 12 : 0; };
  rig.outpw(0, 0x3000);
  EXPECT_EQ(code(), 1);
  EXPECT_EQ(rig.inpw(0), 0);

  rig.job(0x1228);
  rig.outpw(0, 0x4028);
  EXPECT_EQ(code(), 2);
  for (int i = 0; i < 129; ++i) rig.outpw(6, 0x51);
  rig.outpw(0, 0x4028);
  EXPECT_EQ(code(), 2) << "a message that lost a word is not sent";

  rig.outpw(6, 0x51);
  EXPECT_EQ(rig.inpw(0), kTdbb);
  rig.outpw(0, 0x4029);
  EXPECT_EQ(code(), 4);

  rig.outpw(6, 0x51);
  rig.outpw(0, 0x4028);
  rig.run(100us);
  EXPECT_EQ(rig.inpw(0), kDbsy) << "it waits for the cycle";
  for (const auto& [address, word] : {std::pair{6U, 1U}, {0, 0x1000}, {0, 0x1328}, {0, 0x4028}}) {
    rig.outpw(address, word);
    EXPECT_EQ(code(), 3);
  }
  rig.inpw(6);
  EXPECT_EQ(code(), 3);

  rig.outpw(0, 0x4100);
  EXPECT_EQ(rig.inpw(0), 0);
  rig.outpw(0, 0x3000);
  rig.run(100us);
  EXPECT_EQ(rig.get("node40.messages"), 0);
}

TEST(Centre, EachRefusalHasItsEraCode) {
  CentreRig rig(node_at(7) + node_at(40, "type = 'axis'"));
  rig.scan_and_start();
  EXPECT_EQ(rig.get("motionnet.merf"), 1);
  EXPECT_EQ(rig.message(7, {1}), kSbsy | kErae | kCend);
  EXPECT_EQ(rig.inpw(2), 0x0207);
  EXPECT_EQ(rig.message(40, Words(65)), kSbsy | kErae | kCend);
  EXPECT_EQ(rig.inpw(2), 0x0328);
  EXPECT_EQ(rig.get("node40.messages"), 0);
  EXPECT_EQ(rig.message(40, Words(64)) & (kErae | kEdte), 0);

  for (const std::uint32_t wrong : {0x8000U, 0x8100U, 0x8300U, 0x8400U}) {
    rig.outpw(0x7E, wrong);
    rig.outpw(0x11E, 0xFFFF);
    rig.run(30us);
    rig.inpw(0);
    rig.await(kErae);
    EXPECT_EQ(rig.inpw(2), 0x0107);
    EXPECT_EQ(rig.get("node7.out3"), 0);
  }
  EXPECT_EQ(rig.by_command(0x6501), 0);
  rig.outpw(0, 0x3100);
  rig.run(199900us);
  EXPECT_EQ(rig.get("motionnet.merf"), 0);
  rig.run(200us);
  EXPECT_EQ(rig.get("motionnet.merf"), 1);
}

TEST(Centre, OnlyThreeFailuresInARowAreACyclicError) {
  CentreRig rig(node_at(33));
  rig.scan_and_start();
  const auto& merr = rig.low_pulses("motionnet.merr");
  for (const char* fault :
       {"motionnet.lose_requests", "motionnet.damage_replies", "motionnet.lose_replies"}) {
    rig.set(fault, 2);
    rig.run(100us);
    EXPECT_EQ(rig.inpw(0), kSbsy);
  }
  rig.set("motionnet.damage_replies", 3);
  rig.run(100us);
  EXPECT_EQ(rig.inpw(0), kSbsy | kEioe);
  EXPECT_EQ(rig.inpw(0xBC), 0x0002);
  EXPECT_EQ(rig.by_command(0x6501), 9);
  EXPECT_THAT(merr, testing::AllOf(testing::SizeIs(9), testing::Each(DoubleNear(3.2, 0.01))));
  rig.outpw(0, 0x0600);
  EXPECT_EQ(rig.by_command(0x6501), 0);
}

TEST(Centre, RefStaysUntilEveryNodeHasHadTwoGoodCycles) {
  CentreRig rig(node_at(0, "count = 2"));
  rig.scan_and_start();
  rig.set("node0.in0", 0x11);
  rig.run(50us);
  rig.outpw(0x100, 0xFFFF);
  EXPECT_EQ(rig.inpw(0x100), 0x0011) << "inputs cannot be written";
  EXPECT_EQ(rig.inpw(0), kSbsy);

  rig.set("node1.unplugged", 1);
  rig.outpw(0x102, 1);
  rig.run(200us);
  EXPECT_EQ(rig.inpw(0) & kRef, kRef);
  rig.outpw(0x78, 0x0282);
  rig.run(15us);
  EXPECT_EQ(rig.inpw(0) & kRef, kRef);
  rig.run(50us);
  EXPECT_EQ(rig.inpw(0) & kRef, 0);
}

TEST(Centre, MsynTurnsEachCycleAndRsycntTimesIt) {
  CentreRig rig(node_at(0, "count = 5"));
  rig.scan_and_start();
  const auto& halves = rig.low_pulses("motionnet.msyn");
  const double frames = rig.get("motionnet.frames");
  rig.run(1ms);
  EXPECT_NEAR(rig.get("motionnet.frames") - frames, 2 * 5 * 1000 / halves.back(), 3);
  EXPECT_NEAR(rig.by_command(0x6502), halves.back(), 1.2);
  EXPECT_EQ(rig.get("motionnet.mcry"), 0);
  rig.outpw(0, 0x3100);
  rig.run(12us);
  EXPECT_EQ(rig.get("motionnet.mcry"), 1);
  EXPECT_EQ(rig.get("motionnet.collisions"), 0);
}

TEST(Centre, ADataNodesPort0InterruptsOnlyWhenItsBit0Rises) {
  CentreRig rig(node_at(0, "type = 'axis'"));
  rig.scan_and_start();
  rig.outpw(0xC0, 0x7);
  for (const auto& [words, flags] : {std::pair{Words{0x50}, 2U}, {{0x49}, 3}, {{0x08}, 0}}) {
    rig.message(0, words);
    rig.run(40us);
    EXPECT_EQ(rig.inpw(0xE0), flags);
    rig.outpw(0xE0, 0xF);
  }
}

TEST(Centre, ACommandedBreakNeedsBkofAndHearsSeveralNodesAtOnce) {
  CentreRig rig(node_at(0, "count = 3"));
  const auto pulse = [&](Time length) {
    for (const double level : {1, 0}) {
      for (const char* pin : {"node1.brk", "node2.brk"}) rig.set(pin, level);
      rig.run(level == 1 ? length : 1us);
    }
  };
  const auto ask = [&] {
    rig.outpw(0, 0x0610);
    const std::uint32_t at_once = rig.inpw(0);
    rig.run(20us);
    return std::pair(at_once, rig.inpw(0));
  };
  EXPECT_THAT(ask(), testing::Pair(0, 0));
  rig.set_environment(0x0100);
  pulse(3050us);
  EXPECT_THAT(ask(), testing::Pair(kBbsy, 0));
  pulse(3200us);
  EXPECT_THAT(ask(), testing::Pair(kBbsy, kBrkf));
  EXPECT_THAT(ask(), testing::Pair(kBbsy, 0));
  EXPECT_EQ(rig.by_command(0x6501), 0);
}

TEST(Centre, HearsBothLinesAtEverySpeed) {
  for (std::uint32_t speed = 0; speed < 4; ++speed) {
    CentreRig rig(fmt::format("[motionnet]\ncable_m = 150\nspeed_mbps = {}\n", 2.5 * (1 << speed)) +
                  node_at(0, "loopback = true\nat_m = 0") +
                  node_at(1, "line = 'b'\nloopback = true") + node_at(2, "type = 'axis'"));
    rig.set("motionnet.jitter_percent", 10);
    rig.write(CentreRig::kBase + 0x400, speed);
    for (const std::uint32_t poll : {0x1200U, 0x1201U, 0x1202U}) rig.job(poll);
    rig.outpw(0x102, 0xBEEF);
    rig.outpw(0x106, 0xF00D);
    rig.outpw(0, 0x3000);
    rig.run(100us * (8 >> speed));
    rig.message(2, {0x90, 1, 2, 0xD0});
    EXPECT_THAT(rig.reply(), ElementsAre(0xD0, 1, 2));
    EXPECT_THAT((std::array{rig.inpw(0x100), rig.inpw(0x104)}), ElementsAre(0xBEEF, 0xF00D));
    EXPECT_EQ(rig.by_command(0x6501), 0);
    EXPECT_EQ(rig.get("motionnet.collisions"), 0) << speed;
  }
}

TEST(Centre, NoiseWithNoEndCannotHangIt) {
  CentreRig rig(node_at(9));
  rig.set("motionnet.noise", 1);
  rig.outpw(0, 0x1209);
  EXPECT_EQ(rig.await(kCend, 1200us), kEdte | kCend);
  EXPECT_EQ(rig.inpw(2), 9);
}

TEST(Centre, TwoNodesWithOneAddressAreAnErrorEvenSideBySide) {
  CentreRig rig(node_at(6, "at_m = 5\nclock_error_ppm = 0") +
                node_at(6, "name = 'twin'\nat_m = 5\nclock_error_ppm = 0") + node_at(8));
  EXPECT_EQ(rig.job(0x1000), kEdte | kCend);
  EXPECT_EQ(rig.inpw(2), 6);
  EXPECT_THAT((std::array{rig.inpw(0x7E), rig.inpw(0x80)}), ElementsAre(0, 0x82));
}

TEST(Centre, AWatchdogBiteEndsWithTheOutputsOffAndTheAxisStopped) {
  CentreRig rig(node_at(0) + node_at(1, "type = 'axis'"));
  rig.scan_and_start();
  rig.outpw(0x102, 0xFFFF);
  rig.message(1, {0x91, 100, 0, 0x50});
  rig.write(kWatchdogTimer, 30 * 200 - 1);
  rig.run(190us);
  EXPECT_EQ(rig.inpw(0) & kSbsy, kSbsy);
  EXPECT_EQ(rig.get("node0.out3"), 0xFF);
  EXPECT_EQ(rig.get("node1.speed"), 20000);

  rig.run(10us + 5ms + 20us);
  rig.write(kWatchdogStatus, 0);
  EXPECT_EQ(rig.inpw(0) & kSbsy, 0);
  EXPECT_EQ(rig.get("node0.out3"), 0);
  EXPECT_EQ(rig.get("node1.speed"), 0);
}

}  // namespace
}  // namespace fieldloom::test
