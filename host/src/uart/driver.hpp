#pragma once

#include "modules.hpp"
#include "uart/board_uarts.hpp"

namespace fieldloom::detail {

/// The device UARTs as a module of a board. Their ports may outlive it.
class UartDriver final : public Driver {
 public:
  explicit UartDriver(const DriverSite& site);

  BoardUarts& uarts() { return *uarts_; }

  void make_safe(Situation situation) override;
  /// A port's reads and writes belong together, so all of them go here.
  void add_writes(Datagram& datagram, const Cycle& cycle) noexcept override;
  Status take_reply(const Datagram& datagram, const Cycle& cycle) noexcept override;

  [[nodiscard]] Traits traits() const noexcept override { return {.writes_unarmed = true}; }
  Status resume() override;
  void interrupt(Status::Code why) noexcept override;
  void lose_reply() noexcept override { uarts_->lose_reply(); }

 private:
  BoardParts& board_;
  std::shared_ptr<BoardUarts> uarts_;
};

}  // namespace fieldloom::detail
