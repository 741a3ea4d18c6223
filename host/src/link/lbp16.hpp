#pragma once

#include <optional>

#include "bytes.hpp"
#include "fieldloom/datagram.hpp"

namespace fieldloom::detail {

/// The two scratch words of the timer space, and who uses each.
constexpr std::uint32_t kUdpTokenAddress = 0x10;
constexpr std::uint32_t kOrderNumberAddress = 0x14;

/// The number of bytes that a request reads, or nothing if it ends inside a command.
std::optional<std::size_t> reply_size_of(Bytes request) noexcept;

}  // namespace fieldloom::detail
