#include "udp_server.hpp"

#include <fmt/core.h>
#include <poll.h>
#include <sys/socket.h>

#include "link/lbp16.hpp"
#include "session.hpp"

namespace fieldloom::cli {

UdpServer::UdpServer(const std::string& listen) {
  sockaddr_in address = detail::resolve_udp(listen);
  socket_ = detail::listen_udp(address);
  catch_interrupts();
  fmt::print("listening on {}\n", detail::to_string(address));
  std::fflush(stdout);
}

std::optional<detail::Bytes> UdpServer::receive() {
  socklen_t peer_size = sizeof peer_;
  const ssize_t size = ::recvfrom(socket_.get(), request_.data(), request_.size(), MSG_TRUNC,
                                  reinterpret_cast<sockaddr*>(&peer_), &peer_size);
  if (size <= 0 || size > std::ssize(request_)) return std::nullopt;
  return detail::Bytes(request_).first(static_cast<std::size_t>(size));
}

void UdpServer::wait(std::chrono::nanoseconds time) const {
  static_cast<void>(socket_.wait(POLLIN, detail::monotonic_now() + time));
}

void UdpServer::reply(detail::Bytes bytes) const {
  if (bytes.size() > kMaxPayload) return;
  ::sendto(socket_.get(), bytes.data(), bytes.size(), 0, reinterpret_cast<const sockaddr*>(&peer_),
           sizeof peer_);
}

UdpServer::Outcome UdpServer::forward(detail::Bytes request, Link& link) const {
  constexpr std::chrono::milliseconds kTimeout{200};
  const auto size = detail::reply_size_of(request);
  if (!size || std::max(*size, request.size()) > Link::kMaxDatagram) return Outcome::malformed;
  std::array<std::uint8_t, Link::kMaxDatagram> buffer{};
  const auto answer = std::span(buffer).first(*size);
  if (const LinkResult result = link.transact(request, answer, kTimeout);
      result != LinkResult::ok) {
    return result == LinkResult::timeout ? Outcome::timeout : Outcome::failed;
  }
  if (answer.empty()) return Outcome::written;
  reply(answer);
  return Outcome::answered;
}

}  // namespace fieldloom::cli
