#include "uart/board_uarts.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "fail.hpp"
#include "serial/line.hpp"

namespace fieldloom::detail {
namespace {

constexpr int kMaxUarts = 8;
constexpr std::chrono::milliseconds kOwnRoundTrip{100};
/// How long a port waits for round trips that do not come.
constexpr std::chrono::milliseconds kLongestStall{500};
constexpr int kMostIdleCallsInNoTime = 10'000;

}  // namespace

class BoardUarts::Port final : public SerialPort {
 public:
  Port(std::shared_ptr<BoardUarts> uarts, UartChannel& channel, bool echo,
       std::function<void()> idle)
      : SerialPort(echo),
        uarts_(std::move(uarts)),
        link_(*uarts_->link_),
        channel_(channel),
        idle_(std::move(idle)) {
    channel_.use = idle_ ? UartChannel::Use::in_cycle : UartChannel::Use::alone;
  }
  Port(const Port&) = delete;
  Port& operator=(const Port&) = delete;
  ~Port() override {
    channel_.withdraw();
    channel_.use = UartChannel::Use::closed;
  }

  [[nodiscard]] std::chrono::nanoseconds now() const noexcept override { return link_.now(); }
  // receive() gives up only after a round trip that began after its deadline.
  [[nodiscard]] std::chrono::nanoseconds latency() const noexcept override { return {}; }

 private:
  using Stage = UartChannel::Stage;

  void apply(const SerialFormat& format) override {
    const std::uint32_t highest = uarts_->clock_hz_ / 32;
    if (std::cmp_greater(format.baud, highest)) {
      fail("this board's UARTs run at up to {} baud, not {}", highest, format.baud);
    }
    const auto rate = std::lround(std::ldexp(format.baud, 24) / uarts_->clock_hz_);
    set_up_ = static_cast<std::uint32_t>(rate | (format.data_bits - 7) << 20 |
                                         int{format.parity != SerialFormat::Parity::none} << 22 |
                                         int{format.parity == SerialFormat::Parity::odd} << 23);
    bit_time_ = std::chrono::nanoseconds(std::chrono::seconds(1)) / format.baud;
    deliver({set_up_, shortest_character()});
  }

  void send(std::span<const std::uint16_t> characters, bool is_request) override {
    while (is_request || !characters.empty()) {
      UartChannel::Order order{std::nullopt, shortest_character()};
      order.size = std::min(characters.size(),
                            idle_ ? UartChannel::kMostWrittenInCycle : order.words.size());
      std::copy_n(characters.begin(), order.size, order.words.begin());
      if (std::exchange(is_request, false)) {
        order.set_up = set_up_;
        order.words[0] |= static_cast<std::uint16_t>(format().gap_bits << 9);
      }
      deliver(order);
      characters = characters.subspan(order.size);
    }
  }

  std::optional<SerialCharacter> receive(std::chrono::nanoseconds deadline) override {
    const auto start = now();
    const auto end = std::max(deadline, start);
    for (bool first = true;; first = false) {
      const bool over = !first && channel_.emptied_at() >= end;
      if (const auto character = channel_.pop(); character || over) return character;
      if (!first && !idle_) link_.sleep_until(std::min(end, now() + bit_time_ / 2));
      wait(std::min(end, std::max(start, channel_.emptied_at())) + kLongestStall);
    }
  }

  [[nodiscard]] std::chrono::nanoseconds shortest_character() const { return 9 * bit_time_; }

  void deliver(const UartChannel::Order& order) {
    // The FIFO may have to make room first.
    const auto limit =
        now() + kLongestStall + (order.set_up ? wire_time(0) : wire_time(order.size));
    while (channel_.stage() == Stage::taken) wait(limit);
    channel_.post(order);
    try {
      while (channel_.stage() != Stage::done && channel_.stage() != Stage::lost) wait(limit);
    } catch (...) {
      channel_.withdraw();  // or it could go out long after it was given up
      throw;
    }
    if (channel_.stage() == Stage::lost) {
      require_pins();
      fail_device(DeviceError::Code::port_lost, "the board did not answer: check its link");
    }
  }

  void require_pins() const {
    if (!uarts_->released) return;
    fail_device(DeviceError::Code::watchdog_bite,
                "the board's watchdog has released the UART's pins: arm or disarm it");
  }

  /// Lets one round trip happen.
  void wait(std::chrono::nanoseconds limit) {
    require_pins();
    const auto before = now();
    if (before > limit || calls_in_no_time_ > kMostIdleCallsInNoTime) {
      calls_in_no_time_ = 0;
      fail_device(DeviceError::Code::port_lost, "{}",
                  idle_ ? "the board's cycle is not running, or its link is down"
                        : "the board did not answer: check its link");
    }
    idle_ ? idle_() : round_trip();
    calls_in_no_time_ = now() == before ? calls_in_no_time_ + 1 : 0;
  }

  void round_trip() {
    datagram_.clear();
    uarts_->claim_.add(datagram_);
    channel_.add(datagram_, now());
    const auto status = datagram_.read(uarts_->claim_.status_address);
    if (datagram_.send(link_, kOwnRoundTrip) != LinkResult::ok) {
      channel_.lose_reply();
      link_.sleep_until(now() + std::chrono::milliseconds(1));
    } else if (Claim::refused(datagram_.word(status))) {
      channel_.lose_reply();
      fail_device(DeviceError::Code::port_lost, "another program has armed the board");
    } else {
      channel_.take_reply(datagram_);
    }
  }

  std::shared_ptr<BoardUarts> uarts_;
  Link& link_;
  UartChannel& channel_;
  std::function<void()> idle_;
  Datagram datagram_;
  std::uint32_t set_up_ = 0;
  std::chrono::nanoseconds bit_time_{};
  int calls_in_no_time_ = 0;
};

BoardUarts::BoardUarts(std::shared_ptr<Link> link, const ModuleInfo& module, const Claim& claim)
    : link_(std::move(link)), claim_(claim), clock_hz_(module.clock_hz) {
  for (int i = 0; i < std::min(module.instances, kMaxUarts); ++i) channels_.emplace_back(module, i);
}

std::unique_ptr<SerialPort> BoardUarts::open(int index, const PortOptions& options,
                                             std::function<void()> idle) {
  if (index < 0 || index >= std::ssize(channels_)) {
    fail("there is no UART {}: this board's gateware has {}", index, channels_.size());
  }
  if (options.direction != PortOptions::Direction::automatic) {
    fail("a gateware UART has no RTS: its TX enable pin sets the direction");
  }
  UartChannel& channel = channels_[static_cast<std::size_t>(index)];
  if (channel.use != UartChannel::Use::closed) fail("UART {} is open already", index);
  return std::make_unique<Port>(shared_from_this(), channel, options.echo, std::move(idle));
}

void BoardUarts::silence(Registers& registers) {
  Datagram datagram;
  for (const UartChannel& channel : channels_) channel.add_clear(datagram);
  registers.send(datagram);
}

void BoardUarts::add(Datagram& datagram) noexcept {
  served_ = 0;
  for (std::size_t i = 0; i < channels_.size(); ++i) {
    // One that does not fit waits, so that it cannot cost the cycle.
    constexpr std::size_t kMostBytes = 4 * (UartChannel::kMostRead + 1);
    if (channels_[i].use != UartChannel::Use::in_cycle || datagram.room() < kMostBytes) continue;
    channels_[i].add(datagram, link_->now());
    served_ |= 1U << i;
  }
}

void BoardUarts::take_reply(const Datagram& datagram) noexcept {
  for (std::size_t i = 0; i < channels_.size(); ++i) {
    if ((served_ >> i & 1U) != 0) channels_[i].take_reply(datagram);
  }
  served_ = 0;
}

void BoardUarts::lose_reply() noexcept {
  for (std::size_t i = 0; i < channels_.size(); ++i) {
    if ((served_ >> i & 1U) != 0) channels_[i].lose_reply();
  }
  served_ = 0;
}

}  // namespace fieldloom::detail
