#include "soak/campaign.hpp"

#include <algorithm>

#include "fail.hpp"
#include "models/remote_sections.hpp"
#include "world.hpp"

namespace fieldloom::cli {
namespace {

constexpr std::chrono::microseconds kSoakPeriod{200};
constexpr std::chrono::milliseconds kLongestRecovery{100};
constexpr std::chrono::milliseconds kLongestDeviceCall{500};
constexpr Patience kSoakPatience{std::chrono::milliseconds(3)};
constexpr std::array kDeviceInputs{"pioc0.in2", "scu1.in0", "m300.in"};
constexpr int kAxisNode = 40;

}  // namespace

sim::Simulation soak_machine(std::uint32_t seed) {
  sim::Machine machine = sim::load_machine("all");
  auto& card = machine.part<sim::SerialPart>().cards.at(0);
  card.field_io.watchdog_ms = card.analog.watchdog_ms = kSoakRemoteWatchdog.count();
  return sim::simulate(machine, {.register_seed = std::max(seed, 1U)});
}

Campaign::Campaign(sim::Simulation& machine, std::unique_ptr<Link> link, std::uint32_t seed)
    : machine_(machine),
      random_(seed),
      board_(std::move(link)),
      witness_(machine, board_, random_),
      faults_(machine, random_),
      devices_(open_devices()),
      pioc_(*devices_[0].port, 0, {.patience = kSoakPatience}),
      scu_(*devices_[1].port, 1, {.patience = kSoakPatience}),
      m300_(*devices_[2].port, {.patience = kSoakPatience}) {}

// After a failure the board disarms, and would wait out long time-outs on a link that is down.
Campaign::~Campaign() {
  try {
    for (const char* signal : {"link.cut", "link.lose_requests", "link.lose_replies"})
      machine_.set(signal, 0);
  } catch (const std::exception&) {
    return;
  }
}

std::array<Campaign::Device, 3> Campaign::open_devices() {
  std::array<Device, 3> devices;
  for (int uart = 0; uart < 3; ++uart) {
    devices.at(uart).port = board_.uart(uart, {}, [this] { cycle(); });
    machine_.set(kDeviceInputs.at(uart), 0);
  }
  return devices;
}

void Campaign::run(std::int64_t faults, const std::function<bool()>& goes_on) {
  arm();
  troubled_at_ = called_at_ = machine_.now();
  pioc_.initialise(0);
  wanted_ = faults;
  for (int turn = 0; wants_faults() || good_cycles_ == 0; turn = (turn + 1) % 3) {
    if (!goes_on()) wanted_ = 0;
    called_at_ = machine_.now();
    if (!board_.armed() && !faults_.lasting()) arm();
    cycle();
    if (board_.armed()) visit_device(turn);
  }
  board_.disarm();
}

void Campaign::arm() {
  try {
    board_.arm(kSoakBoardWatchdog);
    witness_.forget_positions();
  } catch (const Error&) {
    // A fault that was still to come has hit the start. The next turn tries again.
    return;
  }
}

void Campaign::stall(Nanoseconds duration) {
  for (const auto end = machine_.now() + duration; machine_.now() < end;) {
    machine_.run_for(std::min<Nanoseconds>(end - machine_.now(), kSoakPeriod / 2));
    faults_.update();
    witness_.check_outputs();
  }
}

void Campaign::cycle() {
  if (good_cycles_ >= 2 && wants_faults()) {
    good_cycles_ = 0;
    troubled_at_ = machine_.now();
    Nanoseconds pause = faults_.inject();
    if (between(random_, 0, 7) == 0) pause += faults_.inject();
    stall(pause);
  }

  const bool was_armed = board_.armed();
  witness_.before_exchange();
  const Status status = board_.exchange(kSoakPeriod);
  witness_.after_exchange(status);
  ++tally_.cycles;
  tally_.failed_cycles += status ? 0 : 1;
  tally_.bites += was_armed && !board_.armed() ? 1 : 0;

  follow_message();
  const bool well = recover() && status && board_.armed() && !faults_.lasting();
  good_cycles_ = well ? good_cycles_ + 1 : 0;
  if (faults_.lasting() || good_cycles_ > 2) troubled_at_ = machine_.now();
  tally_.longest_recovery = std::max(tally_.longest_recovery, machine_.now() - troubled_at_);
  if (tally_.longest_recovery > kLongestRecovery)
    detail::fail("the machine does not recover; the latest status: {}", status.message());
  if (machine_.now() - called_at_ > kLongestDeviceCall) detail::fail("a device's driver hangs");
  board_.wait_next(kSoakPeriod);
  witness_.check_outputs();
  faults_.update();
}

// True if there is nothing to do.
bool Campaign::recover() {
  using enum Status::Code;
  bool well = true;
  for (Remote* remote : board_.smart_serial().remotes()) {
    const Status status = remote->status();
    if (status.code == remote_fault || status.code == remote_stopped) remote->restart();
    well = well && status;
  }
  for (MotionnetNode* node : board_.motionnet().nodes()) {
    if (node->status().code == node_lost) node->restore();
    well = well && node->status();
  }
  for (int i = 0; i < board_.encoder_count(); ++i) {
    if (!board_.encoder(i).status()) board_.encoder(i).clear_error();
  }
  return well;
}

// A message writes a register of the axis, and reads it back. Each makes the next arm() slow.
void Campaign::follow_message() {
  constexpr std::uint16_t kWriteMove = 0x90, kReadMove = 0xD0;
  Motionnet& bus = board_.motionnet();
  if (machine_.get("node40.messages") > static_cast<double>(messages_sent_))
    detail::fail("a message was delivered twice");
  if (expected_reply_) {
    if (bus.message_status().code == Status::Code::message_pending) return;
    if (bus.message_status()) {
      ++tally_.messages;
      if (!std::ranges::equal(bus.reply(), *expected_reply_))
        detail::fail("a wrong reply to a message was delivered as good");
    }
    expected_reply_.reset();
  } else if (between(random_, 0, 299) == 0) {
    const auto low = static_cast<std::uint16_t>(random_());
    const std::array<std::uint16_t, 4> words{kWriteMove, low, 1, kReadMove};
    if (!bus.send(bus.node(kAxisNode), words)) return;
    ++messages_sent_;
    expected_reply_ = {kReadMove, low, 1};
  }
}

int Campaign::read_device(int uart) {
  if (uart == 0) return pioc_.input(0b0100).ports[2].value();
  return uart == 1 ? 0xFF ^ scu_.read(Scu20::Port::p0) : m300_.digital();
}

void Campaign::visit_device(int uart) {
  constexpr int kMostFailures = 50;
  constexpr std::chrono::milliseconds kInputFilter{2};
  Device& device = devices_.at(uart);
  if (machine_.now() < device.settled_at) return;
  if (wants_faults() && device.failures == 0 && between(random_, 0, 1) == 0)
    faults_.inject_on_uart(uart);
  try {
    const int level = read_device(uart);
    if (level != device.level) {
      detail::fail("{} was delivered as {:#x}, but is {:#x}", kDeviceInputs.at(uart), level,
                   device.level);
    }
  } catch (const DeviceError& error) {
    if (++device.failures == kMostFailures)
      detail::fail("a device does not recover: {}", error.what());
    return;
  }
  ++tally_.device_reads;
  device.failures = 0;
  device.level = between(random_, 0, 0xFF);
  device.settled_at = machine_.now() + kInputFilter;
  machine_.set(kDeviceInputs.at(uart), device.level);
}

}  // namespace fieldloom::cli
