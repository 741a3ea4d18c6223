#pragma once

#include "hostmot2/io_ports.hpp"
#include "modules.hpp"

namespace fieldloom::detail {

/// The drivers of a board's modules, and the loops over them.
class Drivers {
 public:
  /// What keeps the drivers from writing.
  struct Hindrance {
    bool tripped = false;    ///< An exchange has seen a bite.
    bool displaced = false;  ///< Another program has armed the board.

    [[nodiscard]] bool any() const noexcept { return tripped || displaced; }
  };

  /// Finds each by its tag. It sends nothing.
  Drivers(BoardParts& parts, const std::vector<DriverKind>& own);

  [[nodiscard]] std::span<const std::unique_ptr<Driver>> all() const noexcept { return all_; }
  /// Null if the board has no such module.
  template <typename Kind>
  [[nodiscard]] Kind* find() const noexcept {
    for (const auto& each : all_) {
      if (auto* found = dynamic_cast<Kind*>(each.get())) return found;
    }
    return nullptr;
  }
  [[nodiscard]] IoPorts& ports() const noexcept { return *ports_; }

  /// Leaves every output off, and every module running on its pins.
  void open();
  /// The quick way to "off", under the user's own watchdog.
  void turn_off();
  /// As open(), with no discovery. Returns the first problem.
  Status restart(bool in_doubt);
  void interrupt(Status::Code why) noexcept;

  void add_reads(Datagram& datagram, const Driver::Cycle& cycle, Hindrance hindrance) noexcept;
  void add_writes(Datagram& datagram, const Driver::Cycle& cycle, Hindrance hindrance) noexcept;
  Status take_reply(const Datagram& datagram, const Driver::Cycle& cycle,
                    Hindrance hindrance) noexcept;

  [[nodiscard]] std::vector<Point> points() const;
  [[nodiscard]] Point point(std::string_view name, PointInfo::Direction direction) const;

 private:
  void give_out_pins();
  Status resume(bool with_slow_ones);

  std::vector<std::unique_ptr<Driver>> all_;
  IoPorts* ports_ = nullptr;
};

}  // namespace fieldloom::detail
