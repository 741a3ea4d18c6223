#include "link/udp_socket.hpp"

#include <arpa/inet.h>
#include <netdb.h>
#include <sys/socket.h>

#include <array>
#include <cstring>

#include "fail.hpp"

namespace fieldloom::detail {
namespace {

Descriptor new_socket() {
  Descriptor socket(::socket(AF_INET, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0));
  if (!socket) fail("cannot make a UDP socket: {}", system_error_text());
  return socket;
}

}  // namespace

sockaddr_in resolve_udp(std::string_view host_and_port) {
  const auto [host, port] = UdpAddress::parse(host_and_port);
  addrinfo hints{};
  hints.ai_family = AF_INET;
  hints.ai_socktype = SOCK_DGRAM;
  addrinfo* found = nullptr;
  if (const int error = ::getaddrinfo(host.c_str(), nullptr, &hints, &found); error != 0) {
    fail("cannot resolve '{}': {}", host, ::gai_strerror(error));
  }
  sockaddr_in address{};
  std::memcpy(&address, found->ai_addr, sizeof address);
  ::freeaddrinfo(found);
  address.sin_port = htons(port);
  return address;
}

std::string to_string(const sockaddr_in& address) {
  std::array<char, INET_ADDRSTRLEN> host{};
  ::inet_ntop(AF_INET, &address.sin_addr, host.data(), host.size());
  return fmt::format("{}:{}", host.data(), ntohs(address.sin_port));
}

Descriptor connect_udp(const sockaddr_in& address) {
  Descriptor socket = new_socket();
  if (::connect(socket.get(), reinterpret_cast<const sockaddr*>(&address), sizeof address) != 0) {
    fail("cannot reach {}: {}", to_string(address), system_error_text());
  }
  return socket;
}

Descriptor listen_udp(sockaddr_in& address) {
  Descriptor socket = new_socket();
  auto* generic = reinterpret_cast<sockaddr*>(&address);
  socklen_t size = sizeof address;
  if (::bind(socket.get(), generic, size) != 0 ||
      ::getsockname(socket.get(), generic, &size) != 0) {
    fail("cannot listen on {}: {}", to_string(address), system_error_text());
  }
  return socket;
}

}  // namespace fieldloom::detail
