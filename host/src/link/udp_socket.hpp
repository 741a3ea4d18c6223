#pragma once

#include <netinet/in.h>

#include <string>
#include <string_view>

#include "link/addresses.hpp"
#include "link/descriptor.hpp"

namespace fieldloom::detail {

/// Resolves IPv4 `HOST[:PORT]`. Throws Error.
sockaddr_in resolve_udp(std::string_view host_and_port);
std::string to_string(const sockaddr_in& address);

/// Non-blocking sockets. They throw Error.
Descriptor connect_udp(const sockaddr_in& address);
/// If `address` has port 0, it gets the port that the system chose.
Descriptor listen_udp(sockaddr_in& address);

}  // namespace fieldloom::detail
