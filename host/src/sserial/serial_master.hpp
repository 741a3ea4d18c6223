#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "modules.hpp"
#include "sserial/remote_channel.hpp"

namespace fieldloom::detail {

/// The smart-serial module and its remotes.
class SerialMaster final : public Driver, public SmartSerial {
 public:
  explicit SerialMaster(const DriverSite& site);

  [[nodiscard]] std::span<Remote* const> remotes() noexcept override { return handles_; }
  [[nodiscard]] Remote& remote(int channel) override;
  [[nodiscard]] std::vector<std::string> problems() const override;
  /// Runs a job on a channel in setup mode, and then starts the remotes again.
  void run_in_setup(int channel, const std::function<void(LbpChannel&)>& job);

  void make_safe(Situation situation) override;
  void add_reads(Datagram& datagram, const Cycle& cycle) noexcept override;
  void add_writes(Datagram& datagram, const Cycle& cycle) noexcept override;
  Status take_reply(const Datagram& datagram, const Cycle& cycle) noexcept override;
  std::vector<Point> points() override;

  [[nodiscard]] Traits traits() const noexcept override { return {.writes_unarmed = true}; }
  /// Before discover(), the pins of every enabled channel; after it, of those with a remote.
  [[nodiscard]] bool uses(const PinInfo& pin) const override;
  void discover() override;
  /// A remote with a fault ignores "off". A start clears the fault, or else leaves the remote to
  /// its own watchdog.
  Status resume() override { return start_all(); }
  void interrupt(Status::Code why) noexcept override;
  void close() override { stop_all(); }
  std::optional<Point> find_point(std::string_view name, PointInfo::Direction direction) override;

 private:
  /// Stops every channel, and sets the baud rates.
  void reset();
  /// Starts every remote anew with its outputs off, and reads its inputs once.
  /// Returns the first problem; the other remotes run all the same.
  Status start_all();
  /// Sends "outputs off" to the running remotes, at once.
  void send_off();
  void stop_all();
  std::uint32_t start(std::uint32_t command, std::uint32_t mask);
  void discover_channel(int channel, const ProcessImage& identity);
  std::uint32_t send_zeros(std::uint32_t mask);
  std::uint32_t add_outputs(Datagram& datagram) noexcept;

  const BoardOptions& options_;
  const bool& armed_;
  bool has_extensions_;
  Sslbp master_;
  int channel_count_ = 0;
  std::uint32_t used_ = 0;
  bool displaced_ = false;
  std::array<Cs, 8> absent_{};
  std::array<std::string, 8> not_understood_;
  std::vector<std::unique_ptr<RemoteChannel>> remotes_;
  std::vector<Remote*> handles_;

  std::size_t span_ = 0;   // channels up to the last remote
  std::size_t words_ = 3;  // interface registers in the cycle
  Datagram::Place command_, data_, channels_;
  std::uint32_t doit_mask_ = 0;
  std::uint32_t restart_mask_ = 0;
};

/// A remote has no field of some name, but it has other modes.
struct NotInThisMode final : Error {
  NotInThisMode(const std::string& problem, int its_channel)
      : Error(problem + ". Another mode may have it"), channel(its_channel) {}

  int channel;
};

/// What Board::smart_serial() gives if the gateware has no master.
SmartSerial& no_smart_serial() noexcept;

}  // namespace fieldloom::detail
