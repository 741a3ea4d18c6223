#include "sserial/lbp.hpp"

#include "fail.hpp"

namespace fieldloom::detail {

std::uint64_t LbpChannel::transfer(const LbpCommand& command, int attempts) {
  for (int i = 0; i < attempts; ++i) {
    if (const auto reply = attempt(command)) return *reply;
  }
  fail_at(command);
}

void LbpChannel::fail_at(const LbpCommand& command) const {
  fail("command 0x{:02X}{}: {}", command.header,
       command.has_address() ? fmt::format(" at address 0x{:04X}", command.address) : "",
       trouble());
}

std::string LbpChannel::read_name() {
  std::string name;
  for (int place = 0; place < 4; ++place)
    name += static_cast<char>(transfer(LbpCommand::letter_of_name(place)));
  return printable(name);
}

}  // namespace fieldloom::detail
