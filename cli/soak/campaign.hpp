#pragma once

#include <functional>

#include "fieldloom/232m300.hpp"
#include "fieldloom/pioc101.hpp"
#include "fieldloom/scu20.hpp"
#include "soak/faults.hpp"

namespace fieldloom::cli {

/// The machine `all`, with shorter watchdogs in its remotes and its registers at random.
sim::Simulation soak_machine(std::uint32_t seed);

/// Runs a machine as a user's program would, with the documented recovery from each fault. The next
/// fault comes when all is well again.
class Campaign {
 public:
  struct Tally {
    std::int64_t cycles = 0, failed_cycles = 0, bites = 0, device_reads = 0, messages = 0;
    Nanoseconds longest_recovery{};
  };

  Campaign(sim::Simulation& machine, std::unique_ptr<Link> link, std::uint32_t seed);
  Campaign(const Campaign&) = delete;
  Campaign& operator=(const Campaign&) = delete;
  ~Campaign();

  /// Until there have been this many faults, or `goes_on` is false, and all is well again. Throws
  /// Error at the first thing that must not happen.
  void run(std::int64_t faults, const std::function<bool()>& goes_on);

  [[nodiscard]] const Tally& tally() const { return tally_; }
  [[nodiscard]] const Faults& faults() const { return faults_; }
  [[nodiscard]] const Witness& witness() const { return witness_; }

 private:
  struct Device {
    std::unique_ptr<SerialPort> port;
    int level = 0;
    int failures = 0;
    Nanoseconds settled_at{};
  };

  std::array<Device, 3> open_devices();
  void cycle();
  void stall(Nanoseconds duration);
  bool recover();
  void follow_message();
  void arm();
  int read_device(int uart);
  void visit_device(int uart);
  [[nodiscard]] bool wants_faults() const { return faults_.total() < wanted_; }

  sim::Simulation& machine_;
  Random random_;
  Board board_;
  Witness witness_;
  Faults faults_;
  std::array<Device, 3> devices_;
  Pioc101 pioc_;
  Scu20 scu_;
  M300 m300_;
  std::optional<std::array<std::uint16_t, 3>> expected_reply_;
  std::int64_t wanted_ = 0;
  std::int64_t messages_sent_ = 0;
  int good_cycles_ = 0;
  Nanoseconds troubled_at_{};
  Nanoseconds called_at_{};
  Tally tally_;
};

}  // namespace fieldloom::cli
