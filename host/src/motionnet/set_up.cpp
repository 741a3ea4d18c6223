// The part of MotionnetCentre that waits, and may throw.
#include <algorithm>
#include <utility>

#include "fail.hpp"
#include "motionnet/motionnet_centre.hpp"

namespace fieldloom::detail {
namespace {

constexpr std::array kMotionnetMbps{2.5, 5.0, 10.0, 20.0};
constexpr std::chrono::seconds kLongestJob{5};

std::uint32_t speed_code(double mbps) {
  const auto* found = std::ranges::find(kMotionnetMbps, mbps);
  if (found == kMotionnetMbps.end())
    fail("Motionnet runs at 2.5, 5, 10 or 20 Mbps, not at {}", mbps);
  return static_cast<std::uint32_t>(found - kMotionnetMbps.begin());
}

std::string garbled_text(std::size_t address) {
  return fmt::format(
      "the answers from address {} are garbled: two nodes have it, or the line is bad", address);
}

}  // namespace

MotionnetCentre::MotionnetCentre(Registers& registers, const ModuleInfo& module,
                                 const BoardOptions& options, const bool& armed)
    : registers_(registers),
      base_(module.base),
      speed_(speed_code(options.motionnet_mbps)),
      armed_(armed),
      table_(base_),
      job_(base_) {
  // An answer to the program before may still be on the line.
  command(centre::kReset);
  stopped_at_ = registers_.now();
  registers_.sleep(slowed(std::chrono::microseconds(150)));
  registers_.write(base_ + centre::kBuffer, centre::kClearByCommand);
  command(centre::kWriteEnvironment);
  discover();
  axes_may_move_ =
      std::ranges::any_of(nodes(), [](const auto* node) { return node->info().max_words != 0; });
}

MotionnetNode& MotionnetCentre::node(int address) {
  if (MotionnetNode* found = table_.find(address)) return *found;
  if (address < 0 || address >= std::ssize(garbled_))
    fail("a Motionnet address is 0 to 63, not {}", address);
  if (garbled_[static_cast<std::size_t>(address)])
    fail("{}", garbled_text(static_cast<std::size_t>(address)));
  fail("no Motionnet node has the address {} at {} Mbps; a scan also tries the other speeds",
       address, kMotionnetMbps[speed_]);
}

int MotionnetCentre::read_register(std::uint32_t code) {
  Datagram datagram;
  datagram.write(base_ + centre::kCommand, code);
  const auto place = datagram.read(base_ + centre::kBuffer);
  registers_.send(datagram);
  return static_cast<int>(datagram.word(place));
}

void MotionnetCentre::set_speed(std::uint32_t speed) {
  Datagram datagram;
  job_.add_speed(datagram, speed);
  registers_.send(datagram);
}

void MotionnetCentre::await_no_job() {
  const auto deadline = registers_.now() + kLongestJob;
  while ((registers_.read(base_ + centre::kCommand) & centre::kJobBusy) != 0) {
    if (registers_.now() > deadline) fail("the Motionnet centre stays busy");
  }
}

// For system commands, which do no harm if they run twice.
centre::Outcome MotionnetCentre::run_job(std::uint32_t code) {
  job_.begin(code);
  while (job_.busy()) {
    Datagram datagram;
    job_.add_reads(datagram);
    job_.add_writes(datagram);
    registers_.send(datagram);
    if (!job_.take_reply(datagram)) await_no_job();
  }
  return job_.outcome();
}

void MotionnetCentre::discover() {
  set_speed(speed_);
  table_.clear();
  for (std::size_t address = 0; address < centre::kNodes; ++address) {
    garbled_[address] = run_job(centre::kAttributes + static_cast<std::uint32_t>(address)) ==
                        centre::Outcome::unclear;
    take_probe(address);
  }
  command(centre::kClearErrorCount);
}

std::vector<std::string> MotionnetCentre::scan() {
  constexpr std::size_t kMostDuplicates = 16;
  if (armed_) fail("Motionnet cannot be scanned while the board is armed; search() adds new nodes");
  halt();
  std::vector<std::string> problems;
  for (std::uint32_t speed = 0; speed < kMotionnetMbps.size(); ++speed) {
    if (speed == speed_) continue;
    set_speed(speed);
    run_job(centre::kScanAll);
    const auto info = registers_.read_block(base_ + centre::kInfo, centre::kNodes / 2);
    for (std::size_t address = 0; address < centre::kNodes; ++address) {
      if ((info[address / 2] >> (address % 2 * 8) & centre::kInUse) == 0) continue;
      problems.push_back(fmt::format("node {} is set to {} Mbps, but the bus runs at {}", address,
                                     kMotionnetMbps[speed], kMotionnetMbps[speed_]));
    }
  }
  discover();
  if (garbled_.count() > kMostDuplicates) {
    problems.emplace_back(
        "the line is never still: check its terminators, its bias and its polarity");
  } else {
    for (std::size_t address = 0; address < centre::kNodes; ++address) {
      if (garbled_[address]) problems.push_back(garbled_text(address));
    }
  }
  resume();
  return problems;
}

void MotionnetCentre::halt() {
  const bool was_running = running_;
  give_up(Status::Code::motionnet_stopped);
  Datagram datagram;
  datagram.write(base_ + centre::kCommand, centre::kCancel);
  table_.add_outputs(datagram);
  registers_.send(datagram);
  // A node may be set to hold its outputs when it times out.
  if (was_running && !nodes().empty()) registers_.sleep(2 * longest_cycle());
  command(centre::kStop);
  await_no_job();
  stopped_at_ = registers_.now();
}

void MotionnetCentre::resume() {
  if (outputs_may_be_held_ && (!wanted_ || table_.excluded().any())) visit_every_node();
  if (wanted_) run_cycle();
  outputs_may_be_held_ = false;
}

void MotionnetCentre::visit_every_node() {
  const auto excluded = table_.excluded();
  const auto for_excluded = [&](void (MotionnetNode::*change)() noexcept) {
    for (MotionnetNode* node : nodes()) {
      if (excluded[static_cast<std::size_t>(node->info().address)]) (node->*change)();
    }
  };
  for_excluded(&MotionnetNode::restore);
  try {
    run_cycle();
    halt();
  } catch (const Error&) {
    for_excluded(&MotionnetNode::exclude);
    throw;
  }
  for_excluded(&MotionnetNode::exclude);
}

void MotionnetCentre::run_cycle() {
  constexpr std::chrono::milliseconds kLongestNodeWatchdog{21};
  if (axes_may_move_)
    registers_.sleep(stopped_at_ + slowed(kLongestNodeWatchdog) - registers_.now());
  axes_may_move_ = false;

  table_.restart();
  Datagram datagram;
  job_.add_speed(datagram, speed_);
  table_.add_outputs(datagram);
  // The centre does not start with no node in use, but it runs on with none. A later node then
  // needs no start command, which could undo a bite.
  if (!table_.any_included()) {
    datagram.write(base_ + centre::kInfo, centre::kInUse | 4);
    datagram.write(base_ + centre::kCommand, centre::kStart);
  }
  table_.add_tables(datagram);
  if (table_.any_included()) datagram.write(base_ + centre::kCommand, centre::kStart);
  registers_.send(datagram);
  running_ = true;
  table_.tables_written(registers_.now(), 4 * longest_cycle());
  if (table_.any_included()) registers_.sleep(4 * longest_cycle());
}

void MotionnetCentre::stop() {
  wanted_ = false;
  halt();
}

void MotionnetCentre::start() {
  // The watchdog may bite while this waits, and a start would then undo what the bite did.
  if (armed_) fail("the Motionnet cycle cannot be started while the board is armed");
  halt();
  wanted_ = true;
  resume();
}

}  // namespace fieldloom::detail
