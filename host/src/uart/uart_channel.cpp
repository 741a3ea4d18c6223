#include "uart/uart_channel.hpp"

#include <algorithm>
#include <utility>

namespace fieldloom::detail {
namespace {

constexpr std::size_t kFifoSize = 255;
constexpr std::uint32_t kParityErrorBit = 1U << 13;
constexpr std::uint32_t kFramingErrorBit = 1U << 14;
constexpr std::uint32_t kOverrunBit = 1U << 15;
constexpr std::uint32_t kValidBit = 1U << 16;

}  // namespace

UartChannel::UartChannel(const ModuleInfo& module, int index)
    : data_(address_of(module, 0) + module.instance_stride * static_cast<std::uint32_t>(index)),
      counts_(data_ + module.register_stride),
      set_up_(counts_ + module.register_stride) {}

void UartChannel::post(const Order& order) noexcept {
  order_ = order;
  offer_ = {Stage::posted, static_cast<std::uint8_t>(order.set_up ? 0 : order.size)};
}

void UartChannel::withdraw() noexcept {
  Offer offer = offer_;
  if (offer.stage == Stage::posted) offer_.compare_exchange_strong(offer, {Stage::none, 0});
}

std::optional<SerialCharacter> UartChannel::pop() noexcept {
  const std::uint64_t place = std::max(popped_.load(), stale_until_.load());
  popped_ = place;
  if (place == pushed_) return std::nullopt;
  const unsigned word = ring_[place % ring_.size()];
  popped_ = place + 1;
  return SerialCharacter{static_cast<std::uint16_t>(word & 0x1FF), (word & kParityErrorBit) != 0,
                         (word & kFramingErrorBit) != 0, (word & kOverrunBit) != 0,
                         static_cast<int>(word >> 9 & 0xF)};
}

void UartChannel::push(std::uint32_t word) noexcept {
  const bool full = pushed_ - popped_ == ring_.size();
  const bool lost_before = std::exchange(overrun_, full);
  if (full) return;
  ring_[pushed_ % ring_.size()] =
      static_cast<std::uint16_t>(lost_before ? word | kOverrunBit : word);
  ++pushed_;
}

void UartChannel::add(Datagram& datagram, std::chrono::nanoseconds now) noexcept {
  began_at_ = now;
  // An order that is taken goes out in this round trip, and is never put back.
  Offer offer = offer_;
  const bool fits = offer.room_needed == 0 || unsent_ + offer.room_needed <= kFifoSize;
  carrying_ = offer.stage == Stage::posted && fits &&
              offer_.compare_exchange_strong(offer, {Stage::taken, 0});
  clearing_ = carrying_ && order_.set_up;
  if (clearing_) {
    datagram.write(set_up_, *order_.set_up);
    format_ = *order_.set_up;
    character_time_ = order_.character_time;
  }
  if (carrying_) {
    datagram.write_fifo(data_, std::span(order_.words).first(order_.size));
    unsent_ += order_.size;
  }
  // As many as may have come since the last time.
  const auto due = static_cast<std::size_t>((now - answered_began_at_) / character_time_);
  words_read_ = clearing_ ? 0 : std::min(kMostRead, unread_ + due + 1);
  if (words_read_ != 0) data_place_ = datagram.read_fifo(data_, words_read_);
  counts_place_ = datagram.read(counts_);
}

void UartChannel::take_reply(const Datagram& datagram) noexcept {
  const std::uint32_t counts = datagram.word(counts_place_);
  for (std::size_t i = 0; i < words_read_; ++i) {
    if ((datagram.word(data_place_, i) & kValidBit) != 0) ++pops_;
  }
  // More pops than we know of were those of a reply that was lost.
  overrun_ = !clearing_ && (overrun_ || pops_ != (counts & 0xFF));
  pops_ = static_cast<std::uint8_t>(counts);
  for (std::size_t i = 0; i < words_read_; ++i) {
    if (const std::uint32_t word = datagram.word(data_place_, i); (word & kValidBit) != 0)
      push(word);
  }
  if (clearing_) stale_until_ = pushed_.load();
  unread_ = ((counts >> 8) - counts) & 0xFF;
  unsent_ = ((counts >> 24) - (counts >> 16)) & 0xFF;
  answered_began_at_ = began_at_;
  if (unread_ == 0) emptied_at_ = began_at_;
  if (carrying_) offer_ = {Stage::done, 0};
}

void UartChannel::lose_reply() noexcept {
  if (carrying_) offer_ = {Stage::lost, 0};
}

}  // namespace fieldloom::detail
