#include "link/addresses.hpp"

#include "fail.hpp"

namespace fieldloom::detail {
namespace {

// The system would stop at a NUL, and so open something other than what was named.
bool is_system_name(std::string_view name) {
  return !name.empty() && name.find('\0') == std::string_view::npos;
}

}  // namespace

UdpAddress UdpAddress::parse(std::string_view text) {
  const std::string_view host = text.substr(0, text.find(':'));
  const auto port = host == text ? std::optional(kLbp16Port)
                                 : parse_number<std::uint16_t>(text.substr(host.size() + 1));
  if (!is_system_name(host) || !port)
    fail("bad address '{}': give an IPv4 HOST[:PORT], with a port up to 65535", text);
  return {std::string(host), *port};
}

SerialAddress SerialAddress::parse(std::string_view text) {
  constexpr std::string_view kOption = "?baud=";
  const std::string_view path = text.substr(0, text.find('?'));
  const std::string_view options = text.substr(path.size());
  std::optional<int> baud;
  if (same_name(options.substr(0, kOption.size()), kOption))
    baud = parse_number<int>(options.substr(kOption.size()));
  if (!is_system_name(path) || (!options.empty() && !baud))
    fail("bad link 'serial:{}': use serial:PATH or serial:PATH?baud=N", text);
  return {std::string(path), baud};
}

BoardUartAddress BoardUartAddress::parse(std::string_view text) {
  constexpr std::string_view kPrefix = "uart";
  const std::size_t at = text.find('@');
  std::optional<int> uart;
  if (at != std::string_view::npos && same_name(text.substr(0, kPrefix.size()), kPrefix))
    uart = parse_number<int>(text.substr(kPrefix.size(), at - kPrefix.size()));
  if (!uart) fail("bad port '{}': use uartN@LINK, such as uart0@sim:all", text);
  return {*uart, std::string(text.substr(at + 1))};
}

}  // namespace fieldloom::detail
