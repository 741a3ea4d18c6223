#include "sserial/sslbp.hpp"

#include <algorithm>
#include <utility>

#include "fail.hpp"

namespace fieldloom::detail {
namespace {

using namespace std::chrono_literals;

// Local parameters.
constexpr std::uint32_t kBlockStart = 4;
constexpr std::uint32_t kBlockStride = 5;
constexpr std::uint32_t kChannels = 7;
constexpr std::uint32_t kBaudOffset = 42;

// A start may wait 2 s for faults to clear, and a simulator is slower than our clock.
constexpr auto kCommandTimeout = 20s;

}  // namespace

std::uint32_t Sslbp::run(std::uint32_t command, Datagram before) {
  before.write(address(kCommand), command);
  registers_.send(before);
  return wait();
}

std::optional<std::uint32_t> Sslbp::run_once(std::uint32_t command, Datagram before) {
  before.write(address(kCommand), command);
  const bool confirmed = registers_.send_once(before);
  const std::uint32_t failed = wait();
  return confirmed ? std::optional(failed) : std::nullopt;
}

std::uint32_t Sslbp::wait() {
  const auto start = registers_.now();
  for (;;) {
    Datagram datagram;
    const auto command = datagram.read(address(kCommand));
    const auto data = datagram.read(address(kData));
    registers_.send(datagram);
    if (datagram.word(command) == 0) return datagram.word(data) & 0xFF;

    const auto waited = registers_.now() - start;
    if (waited > kCommandTimeout) {
      fail("the smart-serial master did not finish command 0x{:04X}", datagram.word(command));
    }
    registers_.sleep(std::clamp<std::chrono::nanoseconds>(waited / 4, 10us, 2ms));
  }
}

void Sslbp::reset() {
  registers_.write(address(kCommand), kReset | kStop);
  run(kStop);
}

int Sslbp::channel_count() {
  const std::uint32_t count = run(kLocalRead | kChannels);
  if (count < 1 || count > 8)
    fail("the smart-serial master reports {} channels, not 1 to 8", count);
  return static_cast<int>(count);
}

void Sslbp::set_baud(int channel, int baud) {
  const std::uint32_t start = run(kLocalRead | kBlockStart);
  const std::uint32_t stride = run(kLocalRead | kBlockStride);
  const std::uint32_t at = start + static_cast<std::uint32_t>(channel) * stride + kBaudOffset;
  for (std::uint32_t i = 0; i < 4; ++i) {
    Datagram data;
    data.write(address(kData), static_cast<std::uint32_t>(baud) >> (8 * i) & 0xFF);
    run(kLocalWrite | (at + i), data);
  }
}

ChannelRegisters Sslbp::read_channel(int channel) {
  Datagram datagram;
  const auto first = datagram.read(address(kCs, channel));
  for (int i = 0; i < interface_registers(); ++i) datagram.read(address(kInterface0 + i, channel));
  registers_.send(datagram);
  ChannelRegisters result{Cs{datagram.word(first)}};
  for (std::size_t i = 0; std::cmp_less(i, interface_registers()); ++i)
    result.interface[i] = datagram.word(first, 1 + i);
  return result;
}

}  // namespace fieldloom::detail
