#pragma once

#include <array>
#include <bitset>
#include <vector>

#include "fieldloom/motionnet.hpp"
#include "link/lbp16.hpp"
#include "motionnet/centre_map.hpp"

namespace fieldloom::detail {

/// The nodes, and the centre's tables of them. The host's copy of the tables is the master.
class NodeTable {
 public:
  explicit NodeTable(std::uint32_t base);

  [[nodiscard]] std::span<MotionnetNode* const> nodes() const noexcept { return handles_; }
  /// Null if there is none.
  [[nodiscard]] MotionnetNode* find(int address) noexcept;
  void add(const NodeInfo& info) noexcept;
  void clear() noexcept;

  /// Forgets every output. The nodes show `status` until restart().
  void suspend(Status::Code status) noexcept;
  /// Takes in every node that was not excluded on purpose.
  void restart() noexcept;
  [[nodiscard]] std::bitset<centre::kNodes> excluded() const noexcept;
  [[nodiscard]] bool any_included() const noexcept;

  void add_reads(Datagram& datagram) noexcept;
  void add_outputs(Datagram& datagram, bool armed = false) const noexcept;
  void add_tables(Datagram& datagram) noexcept;
  /// A node that joins at `now` has fresh inputs, or has been found silent, after `settling`.
  void tables_written(std::chrono::nanoseconds now, std::chrono::nanoseconds settling) noexcept;
  Status take_reply(const Datagram& datagram, std::chrono::nanoseconds now) noexcept;

 private:
  class Node final : public MotionnetNode {
   public:
    [[nodiscard]] const NodeInfo& info() const noexcept override { return about; }
    Status status() const noexcept override;
    [[nodiscard]] std::uint32_t ports() const noexcept override { return inputs | outputs; }
    void set_ports(std::uint32_t value, std::uint32_t mask) noexcept override;
    void watch(unsigned ports) noexcept override;
    [[nodiscard]] unsigned changes() const noexcept override { return changed; }
    void exclude() noexcept override { change_to(State::excluded); }
    void restore() noexcept override;

    enum class State { absent, excluded, lost, joining, settling, running };

    void change_to(State next) noexcept;
    void take_inputs(std::uint32_t value, unsigned flags) noexcept;
    [[nodiscard]] bool included() const noexcept { return state >= State::joining; }
    [[nodiscard]] std::uint32_t input_mask() const noexcept;

    NodeTable* table = nullptr;
    NodeInfo about;
    State state = State::absent;
    std::uint32_t inputs = 0;
    std::uint32_t outputs = 0;
    std::uint32_t refusal = 0;
    unsigned watched = 0;
    unsigned changed = 0;
    std::chrono::nanoseconds settled_at{};
    Datagram::Place place;
  };

  /// Calls `visit(first, count)` for each run of nodes whose ports fit one command.
  template <typename Visit>
  void for_each_run(Visit visit) const noexcept;

  std::uint32_t base_;
  std::array<Node, centre::kNodes> nodes_;
  std::vector<MotionnetNode*> handles_;
  Status::Code suspended_ = Status::Code::ok;
  bool tables_stale_ = true;
  bool tables_sent_ = false;
  bool reply_missing_ = false;
  bool flags_lost_ = false;
  std::size_t first_flag_word_ = 0;
  Datagram::Place errors_, interrupt_status_, flags_;
};

}  // namespace fieldloom::detail
