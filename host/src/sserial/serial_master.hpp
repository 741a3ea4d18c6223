#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "fieldloom/board.hpp"
#include "sserial/remote_channel.hpp"

namespace fieldloom::detail {

/// The smart-serial module and its remotes; a board may have none.
class SerialMaster final : public SmartSerial {
 public:
  /// It sends nothing. `armed` is the board's own flag.
  SerialMaster(Registers& registers, const BoardInfo& info, const BoardOptions& options,
               const bool& armed);

  [[nodiscard]] std::span<Remote* const> remotes() noexcept override { return handles_; }
  [[nodiscard]] Remote& remote(int channel) override;
  [[nodiscard]] std::vector<std::string> problems() const override;

  /// Stops every channel, and sets the baud rates.
  void reset();

  /// Before discover(), the pins of every enabled channel; after it, of those with a remote.
  [[nodiscard]] bool uses(const PinInfo& pin) const noexcept;

  void discover();
  /// Starts every remote anew with its outputs off, and reads its inputs once.
  /// Returns the first problem; the other remotes run all the same.
  Status start_all();
  /// Sends "outputs off" to the running remotes, at once.
  void send_off();
  void stop_all();
  /// The master has become another program's.
  void displace() noexcept;
  /// Runs a job on a channel in setup mode, and then starts the remotes again.
  void run_in_setup(int channel, const std::function<void(LbpChannel&)>& job);

  void add_reads(Datagram& datagram) noexcept;
  void add_writes(Datagram& datagram) noexcept;
  Status take_reply(const Datagram& datagram) noexcept;

 private:
  std::uint32_t start(std::uint32_t command, std::uint32_t mask);
  void discover_channel(int channel, const ProcessImage& identity);
  std::uint32_t send_zeros(std::uint32_t mask);
  std::uint32_t add_outputs(Datagram& datagram) noexcept;

  BoardOptions options_;
  const bool& armed_;
  bool has_extensions_;
  std::optional<Sslbp> master_;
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

}  // namespace fieldloom::detail
