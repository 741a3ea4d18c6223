#pragma once

#include <bitset>
#include <optional>

#include "fieldloom/board.hpp"
#include "hostmot2/registers.hpp"
#include "motionnet/centre_job.hpp"
#include "motionnet/node_table.hpp"

namespace fieldloom::detail {

class MotionnetCentre final : public Motionnet {
 public:
  /// Resets the centre, and finds the nodes. resume() then starts the cycle.
  MotionnetCentre(Registers& registers, const ModuleInfo& module, const BoardOptions& options,
                  const bool& armed);

  [[nodiscard]] std::span<MotionnetNode* const> nodes() noexcept override { return table_.nodes(); }
  [[nodiscard]] MotionnetNode& node(int address) override;
  std::vector<std::string> scan() override;
  void stop() override;
  void start() override;
  [[nodiscard]] int error_count() override { return read_register(centre::kReadErrorCount); }
  [[nodiscard]] std::chrono::microseconds cycle_time() override {
    return std::chrono::microseconds(read_register(centre::kReadCycleTime));
  }
  [[nodiscard]] bool break_signalled() const noexcept override { return break_signalled_; }
  void search() noexcept override;
  [[nodiscard]] bool searching() const noexcept override {
    return next_to_search_ < centre::kNodes;
  }
  Status send(const MotionnetNode& node, std::span<const std::uint16_t> words) noexcept override;
  Status message_status() const noexcept override { return message_status_; }
  [[nodiscard]] std::span<const std::uint16_t> reply() const noexcept override;

  /// Turns the outputs off and stops the cycle, while the board's watchdog still runs.
  void halt();
  /// Starts it again, unless the user stopped it, once every data node has timed out and stopped.
  /// Every node that may still hold an output is told "off", also one that is out of the cycle.
  void resume();
  /// The board's watchdog has stopped the cycle, or the centre has become another program's.
  void give_up(Status::Code why) noexcept;

  void add_reads(Datagram& datagram) noexcept;
  void add_writes(Datagram& datagram) noexcept;
  Status take_reply(const Datagram& datagram, std::chrono::nanoseconds sent_at,
                    std::chrono::nanoseconds now) noexcept;

 private:
  enum class Task { none, message, probe };

  void command(std::uint32_t code) { registers_.write(base_ + centre::kCommand, code); }
  int read_register(std::uint32_t code);
  void set_speed(std::uint32_t speed);
  void await_no_job();
  centre::Outcome run_job(std::uint32_t code);
  void discover();
  void take_probe(std::size_t address) noexcept;
  void begin_task() noexcept;
  void end_task() noexcept;
  void run_cycle();
  void visit_every_node();
  [[nodiscard]] std::chrono::nanoseconds slowed(
      std::chrono::nanoseconds at_full_speed) const noexcept;
  [[nodiscard]] std::chrono::nanoseconds longest_cycle() const noexcept;

  Registers& registers_;
  std::uint32_t base_;
  std::uint32_t speed_;
  const bool& armed_;
  NodeTable table_;
  CentreJob job_;
  std::bitset<centre::kNodes> garbled_;
  bool wanted_ = true;
  bool running_ = false;
  bool outputs_may_be_held_ = false;
  bool axes_may_move_ = false;
  std::chrono::nanoseconds stopped_at_{};

  Task task_ = Task::none;
  std::size_t next_to_search_ = centre::kNodes;
  std::size_t probed_ = 0;
  bool break_signalled_ = false;
  bool clear_break_ = false;
  std::array<std::uint16_t, centre::kMaxWords> message_{};  // and then its reply
  std::size_t message_words_ = 0;
  Status message_status_;
  Datagram::Place status_;
};

}  // namespace fieldloom::detail
