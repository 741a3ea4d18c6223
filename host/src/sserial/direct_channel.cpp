#include "sserial/direct_channel.hpp"

#include <array>

#include "fail.hpp"

namespace fieldloom::detail {
namespace {

constexpr std::uint32_t kCrc8 = 0x8C;
constexpr std::chrono::milliseconds kReplyTimeout{250};
// Longer than the remote's framing time-out of 25.5 characters.
constexpr std::size_t kQuietCharacters = 40;

}  // namespace

DirectChannel::DirectChannel(std::shared_ptr<BytePort> port) : port_(std::move(port)) {
  if (const std::uint64_t cookie = transfer(LbpCommand::cookie()); cookie != kLbpCookie) {
    fail("the device is not an LBP remote: its cookie is 0x{:02X}, not 0x5A", cookie);
  }
}

std::optional<std::uint64_t> DirectChannel::attempt(const LbpCommand& command) {
  std::array<std::uint8_t, 12> request{command.header};
  std::size_t size = 1;
  if (command.has_address()) {
    store_little(std::span(request).subspan(size, 2), command.address);
    size += 2;
  }
  store_little(std::span(request).subspan(size, command.data_bytes), command.data);
  size += command.data_bytes;
  request[size] = static_cast<std::uint8_t>(reflected_crc(kCrc8, 0, Bytes(request).first(size)));

  std::array<std::uint8_t, 9> buffer{};
  const auto reply = std::span(buffer).first(command.reply_bytes + 1);
  const std::size_t received = round_trip(Bytes(request).first(size + 1), reply);
  if (received == reply.size() && reflected_crc(kCrc8, 0, reply) == 0) {
    return load_little(reply.first(command.reply_bytes));
  }
  heard_something_ = received != 0;
  port_->sleep_until(port_->now() + port_->wire_time(kQuietCharacters));
  return std::nullopt;
}

std::string DirectChannel::trouble() const {
  return fmt::format(
      "{} at {} baud: check the wiring, the remote's power and its setup jumper",
      heard_something_ ? "damaged replies from the remote" : "no reply from the remote",
      port_->baud());
}

std::size_t DirectChannel::round_trip(Bytes request, std::span<std::uint8_t> reply) {
  const auto deadline =
      port_->now() + port_->wire_time(request.size() + reply.size()) + kReplyTimeout;
  port_->discard();
  if (port_->write(request, deadline) != LinkResult::ok) fail("cannot write to the serial port");
  std::size_t received = 0;
  while (received < reply.size()) {
    const auto size = port_->read(reply.subspan(received), deadline);
    if (!size) fail("cannot read from the serial port: was it unplugged?");
    if (*size == 0) break;
    received += *size;
  }
  return received;
}

}  // namespace fieldloom::detail
