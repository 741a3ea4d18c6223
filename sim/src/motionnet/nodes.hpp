#pragma once

#include <memory>

#include "core/signals.hpp"
#include "motionnet/node_spec.hpp"
#include "skipping/recall.hpp"

namespace fieldloom::sim {

/// The pins of a node's RTL that do not depend on its type.
struct NodePins {
  unsigned si = 3;  ///< Two samples, the earlier in bit 0; likewise `so`.
  bool reset = false;
  bool brk = false;
  bool chain_in = true;
  bool still = false;  ///< These four will stay as they are, until the bus knows otherwise.

  unsigned so = 3;
  bool soe = false;
  bool chain_out = true;
  unsigned monitors = 7;  ///< TOUT, MRER and MSEL from the top, low when active.
  bool listened = false;  ///< Nothing but `si` has changed on any pin, and it is not selected.
};

/// A node's RTL, with what is on its ports.
class NodeChip {
 public:
  NodeChip() = default;
  NodeChip(const NodeChip&) = delete;
  NodeChip& operator=(const NodeChip&) = delete;
  virtual ~NodeChip() = default;

  virtual void clock(NodePins& pins) = 0;

  /// After clock(): how many clocks it may be left out for, while nothing changes around it.
  [[nodiscard]] virtual std::int64_t may_sleep() const { return 0; }
  /// Makes up for that many clocks.
  virtual void wake(std::int64_t /*missed*/) {}
  /// What it did before while it listened, or null if it keeps no such thing.
  virtual Recall* recall() { return nullptr; }
  /// The signals on its ports, whose change must wake it.
  [[nodiscard]] virtual std::vector<Signal*> inputs() const { return {}; }
};

std::unique_ptr<NodeChip> make_node_chip(const NodeSpec& spec, Signals& signals,
                                         std::uint32_t register_seed, bool every_clock);

}  // namespace fieldloom::sim
