#pragma once

#include <deque>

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

 private:
  struct Node {
    std::unique_ptr<NodeChip> chip;
    const Node* before = nullptr;  ///< In a daisy chain.
    std::size_t tap = 0;
    int line = 0;
    Signal& power;
    Signal& unplugged;
    Signal& brk;
    Signal& clock_error_ppm;
    std::array<Signal*, 3> monitors{};
    NodePins pins{};
    double next_edge = 0;
    int reset_clocks = 0;
  };

  void before_edge();
  void clock(Node& node);
  [[nodiscard]] unsigned samples(std::size_t tap, int line, double edge, double period);

  Signals& signals_;
  Fpga& fpga_;
  MotionnetCable cable_;
  std::size_t centre_;
  std::array<Signal*, 5> monitors_{};
  std::deque<Node> nodes_;
  bool uses_line_b_ = false;
  Timer timer_;
};

}  // namespace fieldloom::sim
