#include "models/external_remote.hpp"

#include <poll.h>
#include <sys/socket.h>
#include <sys/un.h>

#include <array>
#include <cerrno>

#include "fail.hpp"

namespace fieldloom::sim {
namespace {

using detail::fail;

constexpr std::size_t kMaxFrame = 256;
constexpr std::uint8_t kDiscoveryHeader = 0xBB;
constexpr std::uint8_t kUnitNumberHeader = 0xBC;
constexpr std::uint8_t kProcessDataHeader = 0xBD;
constexpr std::uint8_t kResetParserHeader = 0xFF;

}  // namespace

ExternalRemote::ExternalRemote(Scheduler& scheduler, SerialCable& cable, ExternalSpec spec)
    : cable_(cable), spec_(std::move(spec)), request_end_(scheduler, [this] { exchange(); }) {
  const Time bit_time = from_seconds(1.0 / spec_.baud);
  cable_.set_bit_time(bit_time);
  // The master leaves no gap inside a request, so it has ended when the next byte is overdue.
  cable_.on_receive([this, bit_time](const Character& character) {
    if (request_.size() < kMaxFrame) request_.push_back(character.value);
    request_end_.start_in(11 * bit_time);
  });
  if (spec_.is_socket) {
    connect_socket();
  } else {
    pty_.emplace(spec_.path);
  }
}

void ExternalRemote::connect_socket() {
  sockaddr_un address{};
  address.sun_family = AF_UNIX;
  if (spec_.path.size() >= sizeof address.sun_path) {
    fail("a socket's path has at most {} bytes", sizeof address.sun_path - 1);
  }
  spec_.path.copy(address.sun_path, spec_.path.size());
  socket_ = detail::Descriptor(::socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0));
  if (::connect(peer().get(), reinterpret_cast<sockaddr*>(&address), sizeof address) != 0) {
    fail("cannot connect to '{}': {}; start the remote's program first", spec_.path,
         detail::system_error_text());
  }
}

// With its CRC. LBP has no framing, so this is how the end of a reply is known without a wait.
std::size_t ExternalRemote::expected_size() const {
  const std::uint8_t header = request_[0];
  const bool reads = (header & 0x20) == 0;
  if (header >> 6 == 1 && reads) return (std::size_t{1} << (header & 3U)) + 1;
  if (header >> 6 == 3 && reads) return 2;
  if (header == kDiscoveryHeader) return 7;
  if (header == kUnitNumberHeader) return 5;
  return header == kProcessDataHeader ? process_bytes_ + 1 : 1;
}

// The program cannot see the gaps between requests, so the framing time-out is done for it. A
// stored RPC's length is not known here.
bool ExternalRemote::request_is_whole() const {
  const std::uint8_t header = request_[0];
  const bool writes = (header & 0x20) != 0;
  std::size_t operands = header == kProcessDataHeader ? output_bytes_ : 0;
  if (header >> 6 == 1)
    operands = ((header & 0x04) != 0 ? 2 : 0) + (writes ? std::size_t{1} << (header & 3U) : 0);
  if (header >> 6 == 3 && writes && header != kResetParserHeader) operands = 1;
  return header >> 6 != 0 && request_.size() >= 1 + operands + 1;
}

// False if the program has gone.
bool ExternalRemote::read_available() {
  std::array<std::uint8_t, kMaxFrame> chunk{};
  const ssize_t size = ::read(peer().get(), chunk.data(), chunk.size());
  if (size > 0) reply_.insert(reply_.end(), chunk.begin(), chunk.begin() + size);
  return size > 0 || (size < 0 && (errno == EAGAIN || errno == EINTR));
}

void ExternalRemote::exchange() {
  if (!request_is_whole()) return request_.clear();
  // Bytes that came after their time are dropped, in both directions.
  if (pty_) pty_->drop_unread();
  read_available();
  reply_.clear();

  const ssize_t sent = spec_.is_socket
                           ? ::send(peer().get(), request_.data(), request_.size(), MSG_NOSIGNAL)
                           : ::write(peer().get(), request_.data(), request_.size());
  const auto deadline = detail::monotonic_now() + spec_.timeout;
  bool open = sent == std::ssize(request_);
  while (open && reply_.size() < expected_size())
    open = peer().wait(POLLIN, deadline) && read_available();

  if (request_[0] == kDiscoveryHeader && reply_.size() == expected_size()) {
    process_bytes_ = reply_[0];
    output_bytes_ = reply_[1];
  }
  request_.clear();
  cable_.send(reply_, Time(0));
}

}  // namespace fieldloom::sim
