// The parts of a link's or a port's name. Reading one opens nothing. All throw Error.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace fieldloom::detail {

constexpr std::uint16_t kLbp16Port = 27181;

/// `HOST[:PORT]`
struct UdpAddress {
  std::string host;
  std::uint16_t port = kLbp16Port;

  static UdpAddress parse(std::string_view text);
};

/// `PATH[?baud=N]`
struct SerialAddress {
  std::string path;
  std::optional<int> baud;

  static SerialAddress parse(std::string_view text);
};

/// `uartN@LINK`
struct BoardUartAddress {
  int uart = 0;
  std::string link;

  static BoardUartAddress parse(std::string_view text);
};

}  // namespace fieldloom::detail
