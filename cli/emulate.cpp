#include <fmt/format.h>
#include <poll.h>

#include <thread>

#include "commands.hpp"
#include "devices/pty_emulator.hpp"
#include "devices/verbs.hpp"
#include "fail.hpp"
#include "numbers.hpp"

namespace fieldloom::cli {
namespace {

sim::DeviceSpec emulated_device(const EmulateArguments& arguments) {
  auto spec = sim::DeviceSpec::usual(static_cast<sim::DeviceSpec::Type>(
      parse_choice("the device", arguments.device, sim::DeviceSpec::type_names())));
  spec.name = "device";
  spec.baud = arguments.baud.value_or(spec.baud);
  spec.address = arguments.address.value_or(spec.address);
  if (std::ranges::count(spec.bauds(), spec.baud) == 0) {
    throw UsageError(fmt::format("--baud is one of {}", fmt::join(spec.bauds(), ", ")));
  }
  if (spec.address < 0 || spec.address > spec.last_address()) {
    throw UsageError(fmt::format("--address takes 0 to {}", spec.last_address()));
  }
  if (arguments.firmware) {
    if (spec.type != sim::DeviceSpec::Type::m300) throw UsageError("--firmware is for a 232m300");
    spec.later_firmware =
        parse_choice("--firmware", *arguments.firmware, sim::DeviceSpec::firmware_names()) == 1;
  }
  return spec;
}

/// The user's names lack the device's own.
void set_signal(sim::Signals& signals, const std::string& name, double value) {
  constexpr std::string_view kPrefix = "device.";
  std::vector<std::string> names;
  for (const std::string& whole : signals.names()) {
    if (whole.starts_with(kPrefix)) names.push_back(whole.substr(kPrefix.size()));
  }
  if (std::ranges::count(names, detail::lower_case(name)) == 0)
    detail::fail("the device has no signal '{}'; it has: {}", name, fmt::join(names, ", "));
  signals.find_settable(std::string(kPrefix) + name, value).set(value);
}

}  // namespace

int emulate(const EmulateArguments& arguments) {
  using namespace std::chrono_literals;
  catch_interrupts();
  sim::PtyEmulator emulator({{}, false, {{emulated_device(arguments), "emulate"}}}, arguments.pty);
  for (const std::string& word : arguments.signals) {
    const auto [name, text] = split_assignment(word);
    const auto bits = parse_unsigned(text, false);
    const double value = bits ? static_cast<double>(*bits) : parse_real(name, text);
    set_signal(emulator.signals, name, value);
  }
  fmt::print("listening on {}\n", detail::printable(arguments.pty));
  std::fflush(stdout);

  auto origin = detail::monotonic_now();
  while (!interrupted()) {
    const sim::Time now = emulator.scheduler.now();
    const auto idle = std::min<sim::Time>(emulator.scheduler.next_due() - now, 100ms);
    // A wake-up for every edge would take a whole processor.
    std::this_thread::sleep_for(100us);
    static_cast<void>(emulator.pty.master().wait(
        POLLIN, origin + std::chrono::ceil<std::chrono::nanoseconds>(now + idle)));
    // Time that this process was stopped for is not made up.
    origin = std::max(
        origin, detail::monotonic_now() - std::chrono::ceil<std::chrono::nanoseconds>(now) - 1s);
    if (detail::monotonic_now() - origin >= std::chrono::hours(24 * 50))
      throw Error("an emulation lasts up to 50 days");
    emulator.run_until(sim::from_host(detail::monotonic_now() - origin));
    emulator.take_input();
  }
  return 0;
}

}  // namespace fieldloom::cli
