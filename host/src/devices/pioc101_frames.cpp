#include "devices/pioc101_frames.hpp"

#include <bit>
#include <numeric>

#include "fail.hpp"

namespace fieldloom::detail {
namespace {

constexpr unsigned kStatusMark = 0xC0;

std::uint8_t pioc_checksum(unsigned sum, bool ascii) {
  return static_cast<std::uint8_t>(~sum & (ascii ? 0x7FU : 0xFFU));
}

std::optional<std::uint8_t> hex_digit(std::uint8_t character) {
  const char letter = static_cast<char>(character);
  return parse_number<std::uint8_t>(std::string_view(&letter, 1), 16);
}

}  // namespace

/// What follows a control code, with a look at the next character.
class PiocFrames::Body {
 public:
  Body(Reply& reply, std::uint8_t control, bool ascii)
      : reply_(reply), sum_(control), ascii_(ascii) {}

  std::uint8_t peek() {
    if (ahead_ == kNothingAhead) ahead_ = reply_.next();
    return static_cast<std::uint8_t>(ahead_);
  }
  std::uint8_t character() {
    const std::uint8_t value = peek();
    ahead_ = kNothingAhead;
    sum_ += value;
    return value;
  }
  std::uint8_t byte() { return ascii_ ? with_low_digit(character()) : character(); }
  std::uint8_t error_code(std::uint8_t value) const {
    return ascii_ ? static_cast<std::uint8_t>(value - 'A') : value;
  }

  /// Reads the start of a poll's special frame: a status byte, or else an error code.
  std::uint8_t status_or_error() {
    const std::uint8_t first = character();
    if (!ascii_) return first;
    if (hex_digit(first).value_or(0) < kStatusMark >> 4 || !hex_digit(peek()))
      return error_code(first);
    // At some addresses the checksum of the errors C to F is a digit. Only silence tells then.
    const bool could_end = peek() == pioc_checksum(sum_, true);
    const std::uint8_t status = with_low_digit(first);
    const std::optional<int> next = could_end ? reply_.next_if_any() : reply_.next();
    ahead_ = next.value_or(kNothingAhead);
    ended_ = !next;
    return ended_ ? error_code(first) : status;
  }

  void check() {
    const std::uint8_t expected = pioc_checksum(sum_, ascii_);
    if (!ended_ && character() != expected) {
      fail_device(DeviceError::Code::checksum, "the reply has a bad checksum");
    }
  }

 private:
  std::uint8_t with_low_digit(std::uint8_t high_character) {
    const auto high = hex_digit(high_character);
    const auto low = hex_digit(character());
    if (!high || !low) fail_device(DeviceError::Code::noise, "noise in the reply: a digit is none");
    return static_cast<std::uint8_t>(*high << 4 | *low);
  }

  Reply& reply_;
  // Not an optional, in which GCC 12 sees a read of nothing.
  static constexpr int kNothingAhead = -1;
  int ahead_ = kNothingAhead;
  unsigned sum_;
  bool ascii_;
  bool ended_ = false;
};

PiocFrames::PiocFrames(int baud, int address)
    : ascii_(baud == 19200 || baud == 41667 || baud == 83333),
      address_(static_cast<unsigned>(address)) {
  if (!ascii_ && baud != 31250 && baud != 62500 && baud != 125000) {
    fail(
        "a PIOC-101 runs at 19200, 41667 or 83333 baud (ASCII), or at 31250, 62500 or 125000 "
        "(binary), not at {}",
        baud);
  }
  check_range("a PIOC-101's address", address, 0, 15);
  // The gap lets the last device turn its driver off.
  format_ = {baud, ascii_ ? 8 : 9, SerialFormat::Parity::none, 1};
}

Characters PiocFrames::encode(const std::vector<std::uint8_t>& instruction) const {
  const unsigned control = (ascii_ ? 0xC0 : 0x140) | (instruction.empty() ? 0 : 0x10) | address_;
  Characters frame{static_cast<std::uint16_t>(control)};
  for (const std::uint8_t byte : instruction) {
    if (ascii_) {
      const std::string digits = fmt::format("{:02X}", byte);
      frame.insert(frame.end(), digits.begin(), digits.end());
    } else {
      frame.push_back(byte);
    }
  }
  frame.push_back(pioc_checksum(std::accumulate(frame.begin(), frame.end(), 0U), ascii_));
  return frame;
}

// The ninth bit is not looked at, because most adapters cannot tell which character had it.
PiocFrames::Frame PiocFrames::decode(Reply& reply, Expect expect, std::size_t size,
                                     bool unchecked) const {
  const auto is_control = [this](std::uint8_t value) { return value >> 6 == (ascii_ ? 3 : 1); };
  const auto is_whole = [&](std::uint8_t control) { return unchecked && (control & 0x20) == 0; };
  std::uint8_t control = reply.first(is_control);
  std::optional<Body> body(std::in_place, reply, control, ascii_);
  // In ASCII a glitch looks like a control code.
  while (ascii_ && !is_whole(control) && is_control(body->peek())) {
    control = body->peek();
    body.emplace(reply, control, ascii_);
  }

  Frame frame{static_cast<Type>(control >> 4 & 3), {}};
  std::optional<std::uint8_t> error;
  if (expect == Expect::events && frame.type >= Type::data) {
    const std::uint8_t status = body->status_or_error();
    if ((status & kStatusMark) != kStatusMark) error = status;
    frame.data.push_back(status);
    for (int i = 0; !error && i < std::popcount(status & 0x0FU); ++i)
      frame.data.push_back(body->byte());
  } else if (frame.type == Type::special) {
    error = body->error_code(body->character());
  } else if (frame.type == Type::data && expect == Expect::data) {
    for (std::size_t i = 0; i < size; ++i) frame.data.push_back(body->byte());
  } else if (frame.type == Type::data) {
    const std::uint8_t value = body->character();
    frame.data.push_back(expect == Expect::error_code ? body->error_code(value) : value);
  }
  if (!is_whole(control)) body->check();

  if ((control & 0x0FU) != address_) {
    fail_device(DeviceError::Code::wrong_address, "the reply came from address {}", control & 0x0F);
  }
  if (error) throw DeviceError(DeviceError::Code::refused, "", *error);
  if (expect != Expect::events &&
      frame.type != (expect == Expect::acknowledge ? Type::ready : Type::data)) {
    fail_device(DeviceError::Code::bad_reply, "the reply is of the wrong type");
  }
  return frame;
}

}  // namespace fieldloom::detail
