#include "link/lbp16.hpp"

#include <utility>

namespace fieldloom {
namespace {

constexpr std::uint32_t kWrite = 0x8000;
constexpr std::uint32_t kHasAddress = 0x4000;
constexpr std::uint32_t kFourBytes = 0x0200;
constexpr std::uint32_t kIncrement = 0x0080;
constexpr std::size_t kMaxCount = 0x7F;

}  // namespace

std::optional<std::size_t> detail::reply_size_of(Bytes request) noexcept {
  std::size_t reply_size = 0;
  while (request.size() >= 2) {
    const std::uint64_t command = load_little(request.first(2));
    const std::size_t data = (command & kMaxCount) << (command >> 8 & 3U);
    const bool writes = (command & kWrite) != 0;
    const std::size_t size = ((command & kHasAddress) != 0 ? 4 : 2) + (writes ? data : 0);
    if (size > request.size()) break;
    request = request.subspan(size);
    if (!writes) reply_size += data;
  }
  return request.empty() ? std::optional(reply_size) : std::nullopt;
}

void Datagram::clear() noexcept {
  request_size_ = 0;
  reply_size_ = 0;
  overflowed_ = writes_ = false;
}

void Datagram::append(std::uint32_t value, std::size_t bytes) noexcept {
  if (request_size_ + bytes > request_.size()) {
    overflowed_ = true;
    return;
  }
  detail::store_little(std::span(request_).subspan(request_size_, bytes), value);
  request_size_ += bytes;
}

void Datagram::command(std::uint32_t kind, std::uint32_t address, std::size_t words,
                       Space space) noexcept {
  overflowed_ = overflowed_ || words > kMaxCount;
  writes_ = writes_ || (kind & kWrite) != 0;
  append(kind | kHasAddress | static_cast<std::uint32_t>(space) << 10 | kFourBytes |
             static_cast<std::uint32_t>(words),
         2);
  append(address, 2);
}

Datagram::Place Datagram::read(std::uint32_t address, std::size_t words, Space space) noexcept {
  command(kIncrement, address, words, space);
  return {std::exchange(reply_size_, reply_size_ + 4 * words)};
}

Datagram::Place Datagram::read_fifo(std::uint32_t address, std::size_t words) noexcept {
  command(0, address, words, Space::registers);
  return {std::exchange(reply_size_, reply_size_ + 4 * words)};
}

void Datagram::write(std::uint32_t address, std::span<const std::uint32_t> words,
                     Space space) noexcept {
  command(kWrite | kIncrement, address, words.size(), space);
  for (const std::uint32_t word : words) append(word, 4);
}

void Datagram::write_fifo(std::uint32_t address, std::span<const std::uint16_t> words) noexcept {
  if (!words.empty()) command(kWrite, address, words.size(), Space::registers);
  for (const std::uint16_t word : words) append(word, 4);
}

void Datagram::append(const Datagram& other) noexcept {
  for (const std::uint8_t byte : other.request()) append(byte, 1);
  reply_size_ += other.reply_size_;
  overflowed_ = overflowed_ || other.overflowed_;
  writes_ = writes_ || other.writes_;
}

LinkResult Datagram::send(Link& link, std::chrono::nanoseconds timeout) noexcept {
  if (overflowed_ || reply_size_ > reply_.size()) return LinkResult::failed;
  return link.transact(request(), std::span(reply_).first(reply_size_), timeout);
}

std::uint32_t Datagram::word(Place place, std::size_t index) const noexcept {
  if (place.offset + 4 * (index + 1) > reply_.size()) return 0;
  return static_cast<std::uint32_t>(
      detail::load_little(detail::Bytes(reply_).subspan(place.offset + 4 * index, 4)));
}

}  // namespace fieldloom
