#include <random>

#include "bench/benchmarks.hpp"
#include "support/bench.hpp"
#include "support/centre_rig.hpp"
#include "support/process.hpp"

namespace fieldloom::test {
namespace {

using Shorts = std::vector<std::uint16_t>;

class MotionnetLibrary : public testing::Test {
 protected:
  Status finish_message() {
    for (int i = 0; i < 200 && bus_.message_status().code == Code::message_pending; ++i)
      static_cast<void>(bench_.cycles(1));
    return bus_.message_status();
  }
  Status send(int address, const Shorts& words) {
    const Status taken = bus_.send(bus_.node(address), words);
    return taken ? finish_message() : taken;
  }
  double get(const char* signal) { return bench_.machine.get(signal); }

  Bench bench_{kBare + node_at(2) + node_at(3, "hold_outputs = true") + node_at(9) +
                   node_at(40, "type = 'axis'\nlong_watchdog = true") +
                   node_at(41, "type = 'cpu'") + "[[set]]\nsignal = 'node9.unplugged'\n",
               no_channels()};
  Motionnet& bus_ = bench_.board.motionnet();
  MotionnetNode& io_ = bus_.node(2);
};

TEST_F(MotionnetLibrary, FindsTheNodesAndDrivesOutputsOnlyWhileArmed) {
  std::string found;
  for (const MotionnetNode* node : bus_.nodes()) {
    const NodeInfo& info = node->info();
    found +=
        fmt::format("{}:{},{},{} ", info.address, info.input_ports, info.max_words, info.model);
  }
  EXPECT_EQ(found, "2:2,0,0 3:2,0,0 40:3,64,2 41:3,128,1 ");
  EXPECT_THAT(error_of([&] { static_cast<void>(bus_.node(9)); }),
              HasSubstr("no Motionnet node has the address 9 at 20 Mbps"));

  bench_.machine.set("node2.in1", 0x42);
  io_.set_ports(0xFFFF'FFFF);
  bench_.good_cycles(2);
  EXPECT_EQ(io_.ports() & 0xFFFF, 0x4200);
  EXPECT_EQ(get("node2.out2"), 0);

  bench_.board.arm(5ms);
  io_.set_ports(0x1234'5678, 0xFF00'00FF);
  bus_.node(3).set_ports(0x0100'0000);
  bench_.good_cycles(1);
  EXPECT_EQ(io_.ports(), 0x1200'4200);
  EXPECT_THAT((std::array{get("node2.out2"), get("node2.out3"), get("node3.out3")}),
              ElementsAre(0, 0x12, 1));
  EXPECT_EQ(bus_.error_count(), 0);
  EXPECT_LT(bus_.cycle_time(), 4 * 15us);
  EXPECT_GT(bus_.cycle_time(), 4 * 5us);

  bench_.board.disarm();
  EXPECT_THAT((std::array{get("node2.out3"), get("node3.out3")}), ElementsAre(0, 0));
}

TEST_F(MotionnetLibrary, StopTurnsOffEvenANodeThatHolds) {
  bench_.board.arm(50ms);
  bus_.node(3).set_ports(~0U);
  bench_.good_cycles(1);
  bus_.stop();
  bench_.good_cycles(1);
  EXPECT_EQ(get("node3.out3"), 0);
  EXPECT_EQ(io_.status().code, Code::motionnet_stopped);
  EXPECT_THAT(error_of([&] { bus_.start(); }), HasSubstr("while the board is armed"));
  bench_.board.disarm();
  // disarm() has told every node "off" once more, and MCRY outlasts the last edge by 3.2 us.
  bench_.machine.run_for(4us);
  EXPECT_EQ(get("motionnet.mcry"), 1);
  bus_.start();
  bench_.good_cycles(1);
  EXPECT_TRUE(io_.status());
}

TEST_F(MotionnetLibrary, AChangeIsReportedAlsoIfItChangedBackOrItsReplyWasLost) {
  io_.watch(0b10);
  bench_.good_cycles(2);
  for (const bool lose : {false, true}) {
    EXPECT_EQ(io_.changes(), 0);
    for (const double level : {1, 0}) {
      for (const char* port : {"node2.in0", "node2.in1"}) bench_.machine.set(port, level);
      bench_.machine.run_for(60us);
    }
    bench_.machine.set("link.lose_replies", lose);
    if (lose) {
      EXPECT_FALSE(bench_.board.exchange(100us));
    }
    bench_.good_cycles(1);
    EXPECT_EQ(io_.changes(), 0b10);
    bench_.good_cycles(1);
  }
}

TEST_F(MotionnetLibrary, ALostNodeStaysOffUntilRestoredWhileTheOthersRun) {
  bench_.board.arm(5ms);
  for (const int address : {2, 3}) bus_.node(address).set_ports(0x0100'0000);
  bench_.good_cycles(1);
  bench_.machine.set("node2.unplugged", 1);
  EXPECT_EQ(bench_.cycles(25).message(),
            "node 2: it failed three cycles in a row; it is out of the cycle until it is restored");
  bench_.machine.set("node2.unplugged", 0);
  io_.set_ports(~0U);
  EXPECT_EQ(bench_.cycles(3).code, Code::node_lost);
  EXPECT_THAT((std::array{get("node2.out3"), get("node3.out3")}), ElementsAre(0, 1));

  io_.restore();
  bench_.good_cycles(1);
  EXPECT_EQ(io_.status().code, Code::node_joining);
  bench_.good_cycles(6);
  EXPECT_TRUE(io_.status());
  EXPECT_THAT((std::array{get("node2.tout"), get("node2.out3")}), ElementsAre(1, 0));

  io_.exclude();
  bench_.good_cycles(22);
  EXPECT_EQ(io_.status().code, Code::node_excluded);
  EXPECT_EQ(get("node2.tout"), 0);
}

TEST_F(MotionnetLibrary, ANodeThatIsPluggedInSignalsAndJoinsWithItsOutputsOff) {
  bench_.board.arm(5ms);
  io_.set_ports(0x0100'0000);
  bench_.machine.set("node9.unplugged", 0);
  bench_.machine.set("node9.brk", 1);
  for (int i = 0; i < 1000 && !bus_.break_signalled(); ++i) bench_.good_cycles(1);
  ASSERT_TRUE(bus_.break_signalled());
  bus_.search();
  for (int i = 0; i < 200 && bus_.searching(); ++i) bench_.good_cycles(1);
  EXPECT_FALSE(bus_.searching() || bus_.break_signalled());
  EXPECT_EQ(bus_.nodes().size(), 5);
  EXPECT_TRUE(bus_.node(9).status());
  EXPECT_THAT((std::array{get("node9.tout"), get("node9.out3"), get("node2.out3")}),
              ElementsAre(1, 0, 1));
}

TEST_F(MotionnetLibrary, AMessageThatCannotGoSaysWhy) {
  EXPECT_EQ(send(40, {0x51}).code, Code::not_armed);
  bench_.board.arm(5ms);
  EXPECT_EQ(send(2, {1}).message(), "node 2 is an I/O node, and takes no messages");
  EXPECT_EQ(send(40, Shorts(65)).message(), "node 40 takes messages of 1 to 64 words");
  EXPECT_EQ(send(40, {}).code, Code::message_unfit);
  bench_.machine.set("node40.stalled", 1);
  EXPECT_TRUE(bus_.send(bus_.node(40), Shorts{8}));
  EXPECT_EQ(bus_.send(bus_.node(41), Shorts{0}).code, Code::message_pending);
  EXPECT_EQ(finish_message().code, Code::message_unconfirmed);
  EXPECT_EQ(send(40, {8}).code, Code::message_unanswered);
  EXPECT_THAT(bus_.reply(), testing::IsEmpty());
}

TEST_F(MotionnetLibrary, AMessageThatIsCutOffSaysWhetherItMayHaveArrived) {
  bench_.board.arm(1ms);
  ASSERT_TRUE(bus_.send(bus_.node(41), Shorts{0}));
  bench_.board.disarm();
  EXPECT_EQ(bus_.message_status().code, Code::message_not_sent);
  EXPECT_EQ(get("node41.messages"), 0);

  bench_.board.arm(1ms);
  ASSERT_TRUE(bus_.send(bus_.node(41), Shorts{0}));
  bench_.good_cycles(1);
  bench_.machine.run_for(2ms);
  EXPECT_EQ(bench_.cycles(2).code, Code::watchdog_bite);
  EXPECT_EQ(bus_.message_status().code, Code::message_unconfirmed);
  EXPECT_EQ(get("node41.messages"), 1);
}

TEST_F(MotionnetLibrary, OverALossyLinkEachMessageArrivesOnceAndWhole) {
  bench_.board.arm(50ms);
  std::mt19937 random(3);
  const auto send_lossy = [&](const Shorts& words) {
    ASSERT_TRUE(bus_.send(bus_.node(41), words));
    while (bus_.message_status().code == Code::message_pending) {
      if (random() % 3 == 0)
        bench_.machine.set(random() % 2 == 0 ? "link.lose_requests" : "link.lose_replies", 1);
      static_cast<void>(bench_.board.exchange(100us));
    }
    ASSERT_EQ(bus_.message_status().message(), "ok");
  };
  for (std::uint16_t round = 1; round <= 8; ++round) {
    // 112 words that write 16 places, and then read them eight times.
    Shorts words(112 - 17 - 8, 0);
    Shorts values;
    words.push_back(0xF190);
    for (int i = 0; i < 16; ++i)
      values.push_back(words.emplace_back(static_cast<std::uint16_t>(random())));
    words.insert(words.end(), 8, 0xF290);
    send_lossy(words);
    send_lossy({0});
    ASSERT_EQ(bus_.reply().size(), 128);
    for (std::size_t i = 0; i < 128; ++i) ASSERT_EQ(bus_.reply()[i], values[i % 16]);
    EXPECT_EQ(get("node41.messages"), 2 * round);
  }
}

TEST_F(MotionnetLibrary, DisarmingAndABiteBothStopAnAxisAndNothingStartsAgain) {
  for (const bool bite : {false, true}) {
    bench_.board.arm(2ms);
    io_.set_ports(~0U);
    ASSERT_TRUE(send(40, {0x91, 100, 0, 0x50}));
    EXPECT_EQ(get("node40.speed"), 20000);
    if (bite) {
      bench_.machine.run_for(7100us);
      EXPECT_EQ(get("node2.out3"), 0);
      EXPECT_EQ(bench_.cycles(2).code, Code::watchdog_bite);
      EXPECT_EQ(io_.status().code, Code::watchdog_bite);
      bench_.board.arm(2ms);
    } else {
      bench_.board.disarm();
    }
    bench_.good_cycles(2);
    EXPECT_THAT((std::array{get("node40.speed"), get("node2.out3"), get("node2.tout")}),
                ElementsAre(0, 0, 1));
  }
}

TEST(MotionnetScan, DiagnosesADuplicateAddressAndAWrongSpeed) {
  Bench bench(
      kBare + node_at(1) + node_at(5) + node_at(5, "name = 'twin'") + node_at(7, "speed_mbps = 5"),
      no_channels());
  Motionnet& bus = bench.board.motionnet();
  EXPECT_THAT(error_of([&] { static_cast<void>(bus.node(5)); }), HasSubstr("two nodes have it"));
  EXPECT_THAT(bus.scan(), ElementsAre("node 7 is set to 5 Mbps, but the bus runs at 20",
                                      HasSubstr("from address 5 are garbled")));
  ASSERT_EQ(bus.nodes().size(), 1);
  bench.good_cycles(1);
  EXPECT_TRUE(bus.node(1).status());
}

TEST(MotionnetScan, NamesALineThatIsNeverStillAndWhatCannotBe) {
  auto machine = sim::Simulation::from_text(kBare + node_at(30));
  // Noise makes every poll slow, so it lasts only while the addresses 0 to 19 are asked.
  const auto switch_noise = [&](detail::Bytes request) {
    for (const auto& [command, noise] : {std::pair(0x1300U, 1), {0x1314U, 0}}) {
      const ByteList words = write_command(CentreRig::kBase, command);
      if (std::search(request.begin(), request.end(), words.begin() + 1, words.end()) !=
          request.end())
        machine.set("motionnet.noise", noise);
    }
  };
  Board board(std::make_unique<WatchedLink>(machine.link(), switch_noise), no_channels());
  Motionnet& bus = board.motionnet();
  EXPECT_THAT(error_of([&] { static_cast<void>(bus.node(64)); }), HasSubstr("0 to 63, not 64"));
  BoardOptions options = no_channels();
  options.motionnet_mbps = 15;
  EXPECT_THAT(error_of([&] { Board(machine.link(), options); }), HasSubstr("not at 15"));
  EXPECT_THAT(bus.scan(), ElementsAre(HasSubstr("the line is never still")));
}

TEST(MotionnetScan, TheFirstNodeCanJoinAnEmptyBus) {
  Bench bench(kBare + node_at(0) + "[[set]]\nsignal = 'node0.unplugged'\n", no_channels());
  Motionnet& bus = bench.board.motionnet();
  bench.board.arm(5ms);
  bench.machine.set("node0.unplugged", 0);
  bus.search();
  bench.good_cycles(4);
  bus.node(0).set_ports(0x0700'0000);
  bench.good_cycles(1);
  EXPECT_EQ(bench.machine.get("node0.out3"), 7);
}

TEST(MotionnetCycle, SixtyFourNodesAndA7i77TakeOneRoundTripAndNoAllocation) {
  struct Counting : LinkWrapper {
    using LinkWrapper::LinkWrapper;
    LinkResult transact(std::span<const std::uint8_t> request, std::span<std::uint8_t> reply,
                        std::chrono::nanoseconds timeout) noexcept override {
      ++trips;
      const std::uint64_t before = cli::allocation_count();
      const LinkResult result = LinkWrapper::transact(request, reply, timeout);
      simulators += cli::allocation_count() - before;
      return result;
    }
    int trips = 0;
    std::uint64_t simulators = 0;
  };
  auto machine = sim::Simulation::from_text(
      contents_of(FIELDLOOM_SOURCE "/examples/machines/motionnet64.toml") + "[[card]]\n");
  auto owned = std::make_unique<Counting>(machine.link());
  Counting& link = *owned;
  Board board(std::move(owned), card_options());
  board.arm(5ms);
  const auto nodes = board.motionnet().nodes();
  ASSERT_EQ(nodes.size(), 64);
  board.smart_serial().remote(1).output("analogena").set(1);
  for (MotionnetNode* node : nodes) {
    node->watch(3);
    node->set_ports(static_cast<std::uint32_t>(0x0101 * (node->info().address + 1)) << 16);
  }
  for (int i = 0; i < 2; ++i) {
    link.trips = 0;
    link.simulators = cli::allocation_count();
    const Status status = board.exchange();
    const std::uint64_t after = cli::allocation_count();
    EXPECT_EQ(after, link.simulators);
    EXPECT_EQ(link.trips, 1);
    EXPECT_TRUE(status);
    machine.run_for(1ms);
  }
  EXPECT_EQ(machine.get("card0.ena0"), 1);
  for (const MotionnetNode* node : nodes) {
    EXPECT_EQ(node->ports(), 0x0101'0101 * (node->info().address + 1));
    EXPECT_EQ(node->changes(), 3);
  }
}

Outcome on_mixed_bus(std::vector<std::string> arguments) {
  arguments.insert(
      arguments.begin(),
      {"--link", std::string("sim:") + FIELDLOOM_SOURCE + "/examples/machines/motionnet-mixed.toml",
       "--channels", "1", "motionnet"});
  return run_cli(arguments);
}

TEST(MotionnetCli, ScansReadsAndWrites) {
  EXPECT_EQ(on_mixed_bus({"scan"}).out,
            " 2  I/O node: 1 ports in, 3 out\n 3  I/O node: 2 ports in, 2 out\n"
            "40  data node of type 2: messages of up to 64 words\n41  data node of type 1: "
            "messages of up to 128 words\n");
  EXPECT_EQ(on_mixed_bus({"set", "2.1=0x5A", "--hold", "0", "--get", "2.0,2"}).out,
            "node.2.0 = 0x5A\nnode.2 = 0x00005A5A\n");
  EXPECT_THAT(on_mixed_bus({"get", "--json"}).out, HasSubstr("\"node.41\": 0"));
  EXPECT_EQ(on_mixed_bus({"send", "40", "90", "beef", "0x12", "D0"}).out, "00D0 BEEF 0012\n");
}

TEST(MotionnetCli, RefusesWhatCannotBe) {
  EXPECT_THAT(on_mixed_bus({"set", "2.0=1"}).err, HasSubstr("sets an input"));
  EXPECT_THAT(on_mixed_bus({"set", "2.1=256"}).err, HasSubstr("does not fit in the 8 bits"));
  EXPECT_THAT(on_mixed_bus({"get", "2.4"}).err, HasSubstr("ports 0 to 3"));
  EXPECT_EQ(on_mixed_bus({"send", "40", "10000"}).code, 2);
  EXPECT_EQ(on_mixed_bus({"scan", "--mbps", "7"}).code, 2);
  EXPECT_THAT(run_cli({"motionnet", "scan"}).err, HasSubstr("has no Motionnet centre"));
}

}  // namespace
}  // namespace fieldloom::test
