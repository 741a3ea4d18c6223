#pragma once

#include "modules.hpp"
#include "motionnet/motionnet_centre.hpp"

namespace fieldloom::detail {

/// The Motionnet centre as a module of a board.
class MotionnetDriver final : public Driver {
 public:
  explicit MotionnetDriver(const DriverSite& site) : Driver(site), board_(site.parts) {}

  /// As Board::motionnet(). `driver` is null if the board has no centre.
  static Motionnet& centre_of(MotionnetDriver* driver);

  void make_safe(Situation situation) override;
  void add_reads(Datagram& datagram, const Cycle& cycle) noexcept override;
  void add_writes(Datagram& datagram, const Cycle& cycle) noexcept override;
  Status take_reply(const Datagram& datagram, const Cycle& cycle) noexcept override;
  std::vector<Point> points() override;

  [[nodiscard]] Traits traits() const noexcept override {
    return {.writes_unarmed = true, .slow_to_resume = true};
  }
  void discover() override;
  Status resume() override;
  void interrupt(Status::Code why) noexcept override;
  std::optional<Point> find_point(std::string_view name, PointInfo::Direction direction) override;

 private:
  BoardParts& board_;
  std::unique_ptr<MotionnetCentre> centre_;  // null on a board that was opened to be watched
};

}  // namespace fieldloom::detail
