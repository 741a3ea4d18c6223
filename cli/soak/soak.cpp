#include "commands.hpp"
#include "fail.hpp"
#include "output.hpp"
#include "soak/campaign.hpp"

namespace fieldloom::cli {
namespace {

Json results_of(const Campaign& campaign, std::uint32_t seed, Nanoseconds elapsed) {
  const auto ms = [](Nanoseconds time) {
    return static_cast<double>(std::chrono::floor<std::chrono::microseconds>(time).count()) / 1000;
  };
  const Campaign::Tally& tally = campaign.tally();
  const Witness::Holds& holds = campaign.witness().holds();
  Json results{{"seed", seed}, {"faults", campaign.faults().total()}};
  for (const auto& entry : campaign.faults().counts())
    results["faults_" + entry.first] = entry.second;
  results.update({{"simulated_ms", ms(elapsed)},
                  {"cycles", tally.cycles},
                  {"failed_cycles", tally.failed_cycles},
                  {"watchdog_bites", tally.bites},
                  {"values_checked", campaign.witness().values_checked()},
                  {"device_reads", tally.device_reads},
                  {"messages", tally.messages},
                  {"longest_recovery_ms", ms(tally.longest_recovery)},
                  {"longest_pin_hold_ms", ms(holds.pin)},
                  {"longest_remote_hold_ms", ms(holds.remote)},
                  {"longest_node_hold_ms", ms(holds.node)}});
  return results;
}

}  // namespace

int soak(const SoakArguments& arguments, bool json) {
  constexpr std::int64_t kProgressStep = 500;
  const std::uint32_t seed = arguments.seed.value_or(std::random_device()());
  fmt::print(stderr, "The seed is {}.\n", seed);
  catch_interrupts();
  sim::Simulation machine = soak_machine(seed);
  Campaign campaign(machine, machine.link(), seed);
  try {
    std::int64_t shown = 0;
    campaign.run(arguments.faults, [&] {
      if (campaign.faults().total() >= shown + kProgressStep) {
        shown += kProgressStep;
        fmt::print(stderr, "{} of {} faults\n", shown, arguments.faults);
      }
      return !interrupted();
    });
  } catch (const Error& error) {
    detail::fail("with --seed {}, at {} us and after {} faults: {}. The latest faults: {}", seed,
                 machine.now().count() / 1000, campaign.faults().total(), error.what(),
                 campaign.faults().latest());
  }

  const Json results = results_of(campaign, seed, machine.now());
  if (json) {
    print_json(results);
  } else {
    for (const auto& item : results.items())
      fmt::print("{} = {}\n", item.key(), item.value().dump());
  }
  if (campaign.faults().total() < arguments.faults) throw Error("the campaign was interrupted");
  return 0;
}

}  // namespace fieldloom::cli
