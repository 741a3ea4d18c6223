// The links that carry frames on a UART.
#include "fail.hpp"
#include "ftdi/port.hpp"
#include "link/addresses.hpp"
#include "link/framed_link.hpp"
#include "link/links.hpp"

namespace fieldloom::detail {
namespace {

std::unique_ptr<Link> frame_on(std::shared_ptr<BytePort> port, bool baud_is_set) {
  auto link = std::make_unique<FramedLink>(std::move(port));
  if (!baud_is_set && !link->find_baud()) {
    fail(
        "no board answers at any usual baud rate: load the gateware with `fieldloom flash`, or "
        "give baud= if it was built for another rate");
  }
  return link;
}

}  // namespace

std::unique_ptr<Link> open_serial(std::string_view path_and_options) {
  const auto [path, baud] = SerialAddress::parse(path_and_options);
  return frame_on(open_tty(path, baud.value_or(115'200)), baud.has_value());
}

std::unique_ptr<Link> open_ftdi(std::string_view options) {
  const FtdiSelector selector = FtdiSelector::parse(options);
  return frame_on(open_ftdi_port(selector, kFrameEnd), selector.baud.has_value());
}

}  // namespace fieldloom::detail
