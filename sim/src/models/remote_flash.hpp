#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "core/scheduler.hpp"
#include "core/signals.hpp"

namespace fieldloom::sim {

/// A remote's program memory, as LBP shows it after the command EC 02. Its sizes and times are the
/// model's own. Writing can only clear bits, so a block must be erased first.
class RemoteFlash {
 public:
  static constexpr std::size_t kBytes = 0x1'0000;
  static constexpr std::size_t kBlockBytes = 1024;
  static constexpr std::size_t kPieceBytes = 64;

  /// `sum` shows the sum of all its bytes.
  explicit RemoteFlash(Signal& sum) : sum_(sum) {}

  [[nodiscard]] static std::uint8_t read(std::uint16_t address);
  /// Returns how long the remote is then deaf.
  Time write(std::uint16_t address, std::uint8_t value);

  /// At first it is all zeros, which stand for a firmware that works.
  [[nodiscard]] const std::vector<std::uint8_t>& contents() const { return contents_; }
  /// False while a block is erased and not wholly written again.
  [[nodiscard]] bool is_whole() const;

 private:
  void store(std::size_t at, std::uint8_t value);

  Signal& sum_;
  std::vector<std::uint8_t> contents_ = std::vector<std::uint8_t>(kBytes);
  std::vector<bool> blank_pieces_ = std::vector<bool>(kBytes / kPieceBytes);
  std::array<std::uint8_t, kPieceBytes> piece_{};
  std::uint32_t offset_ = 0;
};

}  // namespace fieldloom::sim
