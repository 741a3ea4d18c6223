#include "models/remote_flash.hpp"

#include <algorithm>
#include <bit>

namespace fieldloom::sim {
namespace {

enum FlashRegister : std::uint16_t {
  kOffsetRegister = 0x8000,
  kEraseSizeRegister = 0x8004,
  kWriteSizeRegister = 0x8005,
  kCommitRegister = 0x8007,
};
enum FlashOrder : std::uint8_t { kWritePiece = 0xFD, kEraseBlock = 0xFE };

constexpr Time kEraseTime = std::chrono::milliseconds(20);
constexpr Time kWriteTime = std::chrono::microseconds(100);

}  // namespace

std::uint8_t RemoteFlash::read(std::uint16_t address) {
  if (address == kEraseSizeRegister) return std::countr_zero(kBlockBytes);
  return address == kWriteSizeRegister ? std::countr_zero(kPieceBytes) : 0;
}

Time RemoteFlash::write(std::uint16_t address, std::uint8_t value) {
  if (address < piece_.size()) piece_[address] = value;
  if (address >= kOffsetRegister && address < kEraseSizeRegister) {
    const unsigned shift = 8 * (address & 3U);
    offset_ = (offset_ & ~(0xFFU << shift)) | std::uint32_t{value} << shift;
  }
  // The first block has the boot loader, which guards itself.
  if (address != kCommitRegister || offset_ < kBlockBytes || offset_ >= kBytes) return {};
  if (value == kEraseBlock) {
    const std::size_t first = offset_ / kBlockBytes * kBlockBytes;
    for (std::size_t at = first; at < first + kBlockBytes; ++at) {
      store(at, 0xFF);
      blank_pieces_[at / kPieceBytes] = true;
    }
    return kEraseTime;
  }
  if (value != kWritePiece) return {};
  const std::size_t first = offset_ / kPieceBytes * kPieceBytes;
  for (std::size_t i = 0; i < kPieceBytes; ++i) store(first + i, contents_[first + i] & piece_[i]);
  blank_pieces_[first / kPieceBytes] = false;
  return kWriteTime;
}

void RemoteFlash::store(std::size_t at, std::uint8_t value) {
  sum_.set(sum_.get() + value - contents_[at]);
  contents_[at] = value;
}

bool RemoteFlash::is_whole() const {
  return std::find(blank_pieces_.begin(), blank_pieces_.end(), true) == blank_pieces_.end();
}

}  // namespace fieldloom::sim
