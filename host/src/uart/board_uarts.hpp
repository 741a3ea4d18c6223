#pragma once

#include <deque>
#include <functional>

#include "hostmot2/claim.hpp"
#include "uart/uart_channel.hpp"

namespace fieldloom::detail {

/// The device UARTs of a board.
class BoardUarts : public std::enable_shared_from_this<BoardUarts> {
 public:
  BoardUarts(std::shared_ptr<Link> link, const ModuleInfo& module, const Claim& claim);

  /// As Board::uart().
  std::unique_ptr<SerialPort> open(int index, const PortOptions& options,
                                   std::function<void()> idle);

  /// Drops what was still to be sent when the pins were released.
  void silence(Registers& registers);

  /// These serve the ports that are in the cycle.
  void add(Datagram& datagram) noexcept;
  void take_reply(const Datagram& datagram) noexcept;
  void lose_reply() noexcept;

  /// The watchdog has released the pins.
  std::atomic<bool> released = false;

 private:
  class Port;

  std::shared_ptr<Link> link_;
  Claim claim_;
  std::uint32_t clock_hz_ = 0;
  std::deque<UartChannel> channels_;
  std::uint32_t served_ = 0;
};

}  // namespace fieldloom::detail
