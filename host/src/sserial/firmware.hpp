// Writes a remote's firmware, as Mesa's UFLBP does. None of this has met a card.
#pragma once

#include <functional>
#include <memory>

#include "bytes.hpp"
#include "fieldloom/link.hpp"
#include "sserial/lbp.hpp"

namespace fieldloom::detail {

/// A remote's flash memory, which is written in pieces and erased in blocks. Throws Error.
class RemoteFlash {
 public:
  /// Asks for the sizes, and changes nothing.
  explicit RemoteFlash(LbpChannel& channel);

  [[nodiscard]] const std::string& remote_name() const { return name_; }
  [[nodiscard]] std::size_t block_bytes() const { return block_bytes_; }
  /// The offsets of the blocks of `image` that go into the flash. The first block is the boot
  /// loader, which is never touched, and a block of zeros is one that the image does not use.
  [[nodiscard]] std::vector<std::size_t> blocks_of(Bytes image) const;
  /// Erases and writes one of those. It depends on nothing that went before.
  void write_block(Bytes image, std::size_t offset);

 private:
  void try_block(Bytes image, std::size_t offset);
  void commit(std::size_t offset, std::uint8_t order, Bytes data);

  LbpChannel& channel_;
  std::string name_;
  std::size_t piece_bytes_ = 0;
  std::size_t block_bytes_ = 0;
};

/// Runs `job` on one channel of a board after a setup start, with no discovery, which a remote in
/// its boot loader lacks. Meanwhile no other program can arm the board.
void with_setup_channel(Link& link, int channel, int baud,
                        const std::function<void(LbpChannel&)>& job);

}  // namespace fieldloom::detail
