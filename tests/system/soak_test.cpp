#include <set>

#include "output.hpp"
#include "soak/campaign.hpp"
#include "support/bench.hpp"
#include "support/process.hpp"

namespace fieldloom::test {
namespace {

TEST(Soak, AShortCampaignPassesWithEveryKindOfFault) {
  const Outcome outcome = run_cli({"soak", "--faults", "200", "--seed", "1", "--json"});
  ASSERT_EQ(outcome.code, 0) << outcome.err;
  EXPECT_THAT(outcome.err, HasSubstr("The seed is 1."));
  const auto results = cli::Json::parse(outcome.out);
  EXPECT_GE(results["faults"], 200);
  for (const char* count :
       {"faults_smart_serial_line", "faults_smart_serial_cable", "faults_remote",
        "faults_motionnet_line", "faults_node", "faults_link", "faults_host_stall",
        "faults_device_line", "watchdog_bites", "device_reads"}) {
    EXPECT_GT(results.at(count), 0) << count;
  }
  EXPECT_GT(results["longest_remote_hold_ms"], 4.5);
}

TEST(Soak, ItsPrintedSeedRepeatsARun) {
  const Outcome first = run_cli({"soak", "--faults", "3"});
  const std::string seed = std::to_string(std::stoul(first.err.substr(first.err.find("is ") + 3)));
  const Outcome again = run_cli({"soak", "--faults", "3", "--seed", seed});
  EXPECT_EQ(again.out + again.err, first.out + first.err);
  EXPECT_THAT(first.err + first.out, HasSubstr(seed));
}

/// A link that, once the campaign is under way, does what no link may.
class LyingLink final : public LinkWrapper {
 public:
  enum class Lie { old_replies, slow_watchdog, node_reads_zero };

  LyingLink(sim::Simulation& machine, Lie lie)
      : LinkWrapper(machine.link()), machine_(machine), lie_(lie) {}

  LinkResult transact(detail::Bytes request, std::span<std::uint8_t> reply,
                      std::chrono::nanoseconds timeout) noexcept override {
    const double levels = machine_.get("node0.out2") + 256 * machine_.get("node0.out3");
    const LinkResult result = LinkWrapper::transact(request, reply, timeout);
    if (!lying || request.size() < 100) return result;
    if (kept_.empty() || kept_.size() != reply.size()) kept_.assign(reply.begin(), reply.end());
    if (lie_ == Lie::old_replies) std::ranges::copy(kept_, reply.begin());
    for (std::size_t at = 0; lie_ == Lie::node_reads_zero && at + 4 <= reply.size(); at += 4) {
      const auto ports = reply.subspan(at, 2);
      if (static_cast<double>(detail::load_little(ports)) == levels) std::ranges::fill(ports, 0);
    }
    // The watchdog's timer, at 1 s.
    if (lie_ == Lie::slow_watchdog)
      LinkWrapper::transact(write_command(kWatchdogTimer, 30'000'000), {}, timeout);
    return result;
  }

  bool lying = false;

 private:
  sim::Simulation& machine_;
  Lie lie_;
  ByteList kept_;
};

std::string verdict_on(LyingLink::Lie lie) {
  sim::Simulation machine = cli::soak_machine(1);
  auto link = std::make_unique<LyingLink>(machine, lie);
  bool& lying = link->lying;
  cli::Campaign campaign(machine, std::move(link), 1);
  return error_of([&] {
    campaign.run(200, [&] {
      if (lying && lie == LyingLink::Lie::slow_watchdog) machine.set("link.cut", 1);
      return lying = true;
    });
  });
}

TEST(Soak, FindsAnOldValueThatPassesAsGood) {
  EXPECT_THAT(verdict_on(LyingLink::Lie::old_replies), HasSubstr("was delivered as good"));
}

TEST(Soak, FindsANodeThatWronglyReadsAsAllOff) {
  EXPECT_THAT(verdict_on(LyingLink::Lie::node_reads_zero),
              HasSubstr("a node's input was delivered as"));
}

TEST(Soak, FindsAWatchdogThatIsTooSlow) {
  EXPECT_THAT(verdict_on(LyingLink::Lie::slow_watchdog), HasSubstr("is still on after"));
}

TEST(RandomRegisters, DifferWithTheSeedAndDriveNothing) {
  std::set<std::string> traces;
  const TemporaryFolder folder;
  for (const std::uint32_t seed : {0U, 1U, 2U}) {
    {
      auto machine = sim::Simulation::from_text(
          "version = 1\ngateware = 'all'", {.trace = folder.path("t.fst"), .register_seed = seed});
      machine.run_for(1us);
      EXPECT_FALSE(world_of(machine).fpga().driven_pins().any());
    }
    // The header has the date.
    traces.insert(contents_of(folder.path("t.fst")).substr(330));
  }
  EXPECT_EQ(traces.size(), 3U);
}

}  // namespace
}  // namespace fieldloom::test
