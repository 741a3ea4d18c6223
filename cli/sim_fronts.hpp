// The two ways in which `fieldloom sim` meets its clients.
#pragma once

#include <memory>

#include "commands.hpp"

namespace fieldloom::cli {

class SimFront {
 public:
  SimFront() = default;
  SimFront(const SimFront&) = delete;
  SimFront& operator=(const SimFront&) = delete;
  virtual ~SimFront() = default;

  /// Passes on what is waiting, which may run the simulation. False if no client is being served.
  virtual bool serve() = 0;
  /// Sleeps until a client sends, for at most `time`.
  virtual void wait(std::chrono::nanoseconds time) = 0;
};

/// A UDP socket, or with `tap`, a TAP device on the PHY's pins. It prints that it is listening.
std::unique_ptr<SimFront> open_front(sim::Simulation& simulation, const SimArguments& arguments);

}  // namespace fieldloom::cli
