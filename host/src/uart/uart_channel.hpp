#pragma once

#include <array>
#include <atomic>

#include "fieldloom/serial_port.hpp"
#include "hostmot2/registers.hpp"

namespace fieldloom::detail {

/// A gateware UART's share of a round trip. Its port and its carrier may be on two threads: they
/// meet in one order and a ring of received characters, with no lock.
class UartChannel {
 public:
  /// Of one round trip, so that a servo cycle's length has a bound.
  static constexpr std::size_t kMostWrittenInCycle = 8;
  static constexpr std::size_t kMostWritten = 32;
  static constexpr std::size_t kMostRead = 32;

  struct Order {
    std::optional<std::uint32_t> set_up;  ///< Also empties both FIFOs.
    std::chrono::nanoseconds character_time{};
    std::array<std::uint16_t, kMostWritten> words{};
    std::size_t size = 0;
  };
  enum class Stage : std::uint8_t { none, posted, taken, done, lost };
  /// Who has the port, and so who makes the round trips.
  enum class Use { closed, alone, in_cycle };

  UartChannel(const ModuleInfo& module, int index);

  // The port's side. A new order needs the last one to be neither posted nor taken.
  void post(const Order& order) noexcept;
  [[nodiscard]] Stage stage() const noexcept { return offer_.load().stage; }
  /// No later round trip carries the order. One that has begun may.
  void withdraw() noexcept;
  std::optional<SerialCharacter> pop() noexcept;
  /// When the latest round trip began that left nothing in the gateware's FIFO.
  [[nodiscard]] std::chrono::nanoseconds emptied_at() const noexcept { return emptied_at_; }

  // The carrier's side: add(), and then one of the other two.
  void add(Datagram& datagram, std::chrono::nanoseconds now) noexcept;
  void take_reply(const Datagram& datagram) noexcept;
  void lose_reply() noexcept;

  /// Empties both FIFOs, and keeps the format.
  void add_clear(Datagram& datagram) const noexcept { datagram.write(set_up_, format_.load()); }

  std::atomic<Use> use = Use::closed;

 private:
  /// The carrier may read the order only once it has taken it, so what it must know before is here.
  struct alignas(2) Offer {
    Stage stage = Stage::none;
    std::uint8_t room_needed = 0;
  };

  void push(std::uint32_t word) noexcept;

  std::uint32_t data_;
  std::uint32_t counts_;
  std::uint32_t set_up_;

  Order order_;
  std::atomic<Offer> offer_{Offer{Stage::none, 0}};
  std::atomic<std::uint32_t> format_ = 0;
  std::array<std::uint16_t, 4096> ring_{};
  std::atomic<std::uint64_t> pushed_ = 0;
  std::atomic<std::uint64_t> popped_ = 0;
  std::atomic<std::uint64_t> stale_until_ = 0;
  std::atomic<std::chrono::nanoseconds> emptied_at_{};

  std::chrono::nanoseconds character_time_ = std::chrono::seconds(1);
  std::chrono::nanoseconds began_at_{};
  std::chrono::nanoseconds answered_began_at_{};
  Datagram::Place data_place_;
  Datagram::Place counts_place_;
  std::size_t words_read_ = 0;
  std::size_t unsent_ = 0;
  std::size_t unread_ = 0;
  std::uint8_t pops_ = 0;
  bool carrying_ = false;
  bool clearing_ = false;
  bool overrun_ = false;
};

}  // namespace fieldloom::detail
