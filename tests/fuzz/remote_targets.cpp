// What a smart-serial remote may answer.
#include <cmath>

#include "fuzz/targets.hpp"
#include "sserial/direct_parameters.hpp"
#include "sserial/remote_channel.hpp"

namespace fieldloom::fuzz {
namespace {

using namespace std::string_literals;

/// A remote's memory, which repeats.
class AnyRemote final : public detail::LbpChannel {
 public:
  explicit AnyRemote(Bytes memory) : memory_(memory) {}

  std::optional<std::uint64_t> attempt(const detail::LbpCommand& command) override {
    std::uint64_t value = 0;
    for (std::size_t i = 0; i < command.reply_bytes && !memory_.empty(); ++i)
      value |= std::uint64_t{memory_[(command.address + i) % memory_.size()]} << (8 * i);
    return value;
  }
  [[nodiscard]] std::string trouble() const override { return {}; }

 private:
  Bytes memory_;
};

// The memory begins with the pointers to the two tables.
void run_descriptors(Bytes input) {
  AnyRemote memory(input);
  detail::RemoteChannel remote(0, {},
                               detail::read_tables(memory, {.pointers = take_number(input, 4)}),
                               [&](const auto& job) { job(memory); });
  for (const Field& field : remote.info().process_data) {
    if (field.type == Field::Type::pad) continue;
    if (field.direction != Field::Direction::output) {
      require(std::isfinite(remote.input(field.name).get()), "zero bits are not a number");
    }
    if (field.direction == Field::Direction::input) continue;
    for (const double value : {0.0, field.min, field.max, -1e300, HUGE_VAL})
      remote.output(field.name).set(value);
  }
  Parameters& parameters = remote.parameters();
  for (const Field& field : parameters.list()) {
    parameters.get(field.name);
    if (field.direction != Field::Direction::input) parameters.set(field.name, 0);
  }
}

std::vector<std::string> one_field() {
  return {
      "\4\0\x0A\0\x0E\0\x22\0\0\0\x0E\0\0\0\xA0\x10\3\x40\0\0\x20\xC1\0\0\x20\x41\0\1V\0Out\0\xB0\0\1\0M\0"s};
}

/// A remote on a tty. A byte comes before each reply: the length, and with bit 7, a good CRC
/// follows. Bit 6 has the bytes come one by one, and FF unplugs the port.
class AnyTty final : public detail::BytePort {
 public:
  explicit AnyTty(Bytes script) : script_(script) {}

  LinkResult write(Bytes request, std::chrono::nanoseconds /*deadline*/) noexcept override {
    bad_request = bad_request || detail::reflected_crc(0x8C, 0, request) != 0;
    header_ = take_number(script_);
    const Bytes body = take(script_, header_ % 16);
    reply_.assign(body.begin(), body.end());
    if ((header_ & 0x80) != 0)
      reply_.push_back(static_cast<std::uint8_t>(detail::reflected_crc(0x8C, 0, body)));
    unread_ = reply_;
    return LinkResult::ok;
  }
  std::optional<std::size_t> read(std::span<std::uint8_t> bytes,
                                  std::chrono::nanoseconds deadline) noexcept override {
    if (header_ == 0xFF) return std::nullopt;
    const Bytes part = take(unread_, (header_ & 0x40) != 0 ? 1 : bytes.size());
    if (part.empty()) sleep_until(deadline);
    std::ranges::copy(part, bytes.begin());
    return part.size();
  }
  void discard() noexcept override { unread_ = {}; }
  bool set_baud(int /*baud*/) noexcept override { return true; }
  [[nodiscard]] int baud() const noexcept override { return 115'200; }
  [[nodiscard]] std::chrono::nanoseconds now() const noexcept override { return now_; }
  void sleep_until(std::chrono::nanoseconds time) noexcept override { now_ = std::max(now_, time); }

  bool bad_request = false;

 private:
  Bytes script_, unread_;
  std::uint32_t header_ = 0;
  std::vector<std::uint8_t> reply_;
  std::chrono::nanoseconds now_{};
};

void run_lbp_replies(Bytes input) {
  const auto tty = std::make_shared<AnyTty>(input);
  const auto parameters = detail::direct_parameters(tty);
  for (const Field& field : parameters->list()) {
    const std::uint64_t raw = parameters->get_raw(field.name);
    require(raw <= detail::low_bits(parameters->find(field.name).bits), "a value is too wide");
    parameters->set_raw(field.name, raw);
  }
  require(!tty->bad_request, "a request has a bad CRC");
}

// The cookie, the name, the pointers and the choice of RAM; a GTOC with one record; its value; a
// write.
std::vector<std::string> one_parameter() {
  return {
      "\x81\x5A\x81T\x81S\x81T\x81X\x86\1\0\0\0\x08\0\x80"
      "\x88\x10\0\0\0\0\0\0\0\x88\xA0\x10\2\x40\0\0\0\0"
      "\xC8\0\0\0\0\0\1\0P\x88\0\0\0\0\0\0\0\0\x82\x34\x12\x80\x80\x81\0"s};
}

}  // namespace

const Target kDescriptors{"descriptors", run_descriptors, one_field};
const Target kLbpReplies{"lbp", run_lbp_replies, one_parameter};

}  // namespace fieldloom::fuzz
