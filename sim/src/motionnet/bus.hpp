#pragma once

#include <vector>

#include "gateware/fpga.hpp"
#include "motionnet/cable.hpp"
#include "motionnet/nodes.hpp"

namespace fieldloom::sim {

/// Joins the centre's pins and the nodes' RTL to the cable, and gives each node its own clock.
class MotionnetBus {
 public:
  MotionnetBus(Scheduler& scheduler, Signals& signals, Fpga& fpga);

  /// Throws Error if its name is taken.
  void add(const NodeSpec& spec, std::unique_ptr<NodeChip> chip);

  MotionnetCable& cable() { return cable_; }
  /// The clocks in which nodes listened without running, added up over the nodes.
  [[nodiscard]] std::int64_t clocks_recalled() const;

 private:
  struct Node {
    std::unique_ptr<NodeChip> chip;
    const Node* before = nullptr;  ///< In a daisy chain.
    std::size_t tap = 0;
    Signal& power;
    Signal& unplugged;
    Signal& brk;
    Signal& clock_error_ppm;
    std::array<Signal*, 3> monitors{};
    NodePins pins{};
    int reset_clocks = 0;

    // Its edges are counted, and not summed, so that leaving some out moves none of the others.
    double first_edge = 0;
    double period = 0;
    std::int64_t edges = 0;
    double due = 0;  ///< Its next edge, or if it is asleep, the first that it must not miss.
    bool asleep = false;
    Recall* recall = nullptr;
    bool listening = false;  ///< Until the bus knows otherwise, only its line changes.

    [[nodiscard]] double edge(std::int64_t number) const {
      return first_edge + static_cast<double>(number) * period;
    }
  };

  void before_edge();
  void clock(Node& node, bool frame_begins);
  /// Runs its RTL for the clock at `edge`, with `pins.si` set.
  void run(Node& node, double edge);
  void clock_nodes(double edge);
  /// Brings it up to the latest edge of the centre that has been run.
  void wake(Node& node) const;

  Signals& signals_;
  Fpga& fpga_;
  MotionnetCable cable_;
  std::size_t centre_;
  std::array<Signal*, 5> monitors_{};
  std::vector<std::unique_ptr<Node>> nodes_;
  bool uses_line_b_ = false;
  bool any_asleep_ = false;
  bool signal_changed_ = false;
  double frames_ = 0;
  double earliest_due_ = 0;
  double latest_edge_ = 0;
  Timer timer_;
};

}  // namespace fieldloom::sim
