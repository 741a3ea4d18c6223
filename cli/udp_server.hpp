#pragma once

#include <array>
#include <optional>
#include <string>

#include "bytes.hpp"
#include "fieldloom/link.hpp"
#include "link/udp_socket.hpp"

namespace fieldloom::cli {

/// The socket of `sim` and `bridge`. Datagrams too long for an Ethernet frame are dropped.
class UdpServer {
 public:
  enum class Outcome { answered, written, malformed, timeout, failed };

  /// Prints "listening on ...". From then on a signal only makes interrupted() true.
  explicit UdpServer(const std::string& listen);

  /// The next request, if one is waiting. It is valid until the next call.
  std::optional<detail::Bytes> receive();
  /// Returns early if a request comes.
  void wait(std::chrono::nanoseconds time) const;
  /// To the sender of the latest request.
  void reply(detail::Bytes bytes) const;
  /// Runs the latest request on a link, and replies if it read anything.
  Outcome forward(detail::Bytes request, Link& link) const;

 private:
  static constexpr std::size_t kMaxPayload = 1472;

  detail::Descriptor socket_;
  sockaddr_in peer_{};
  std::array<std::uint8_t, kMaxPayload> request_{};
};

}  // namespace fieldloom::cli
