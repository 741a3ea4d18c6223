#include "gateware/fpga.hpp"

#include <algorithm>
#include <numeric>

#include "fail.hpp"

namespace fieldloom::sim {
namespace {

constexpr std::int64_t kPicosecondsPerSecond = 1'000'000'000'000;
constexpr std::uint32_t kSerialRx = 0x0300'C101;
constexpr std::uint32_t kSerialTx = 0x0300'C181;
constexpr std::uint32_t kSerialTxEnable = 0x0300'C191;
constexpr std::uint32_t kMuxSelect = 0x0300'0D81;
constexpr std::uint32_t kDeviceRx = 0x0300'E101;
constexpr std::uint32_t kDeviceTx = 0x0300'E181;
constexpr std::uint32_t kDeviceTxEnable = 0x0300'E182;
constexpr int kMaxChannels = 8;
constexpr std::size_t kUsualDatagram = 2048;

}  // namespace

std::map<std::string, GatewareMaker>& gateware_makers() {
  static std::map<std::string, GatewareMaker> makers{{"one_7i77", make_one_7i77},
                                                     {"two_7i77", make_two_7i77},
                                                     {"eight_channels", make_eight_channels},
                                                     {"wide_serial", make_wide_serial},
                                                     {"motionnet", make_motionnet},
                                                     {"all", make_all},
                                                     {"uarts_only", make_uarts_only},
                                                     {"rmii_one_7i77", make_rmii_one_7i77},
                                                     {"rgmii_two_7i77", make_rgmii_two_7i77},
                                                     {"icebreaker", make_icebreaker}};
  return makers;
}

GatewareMaker find_gateware(std::string_view name) {
  std::string known;
  for (const auto& [own_name, maker] : gateware_makers()) {
    if (detail::same_name(name, own_name)) return maker;
    known += (known.empty() ? "" : ", ") + own_name;
  }
  detail::fail("unknown gateware '{}': there are {}", name, known);
}

Fpga::Fpga(Scheduler& scheduler, std::unique_ptr<Gateware> gateware)
    : scheduler_(scheduler),
      gateware_(std::move(gateware)),
      period_clocks_(info().clock_hz / std::gcd(info().clock_hz, kPicosecondsPerSecond)),
      period_(kPicosecondsPerSecond / std::gcd(info().clock_hz, kPicosecondsPerSecond)) {
  wires_.request.reserve(kUsualDatagram);
  wires_.reply.reserve(kUsualDatagram);
}

std::optional<int> Fpga::find_pin(std::uint32_t descriptor) const {
  const auto found = std::ranges::find(info().pins, descriptor);
  if (found == info().pins.end()) return std::nullopt;
  return static_cast<int>(found - info().pins.begin());
}

std::optional<ChannelPins> Fpga::channel_pins(int channel) const {
  if (channel < 0 || channel >= kMaxChannels) return std::nullopt;
  const auto offset = static_cast<std::uint32_t>(channel);
  const auto rx = find_pin(kSerialRx + offset);
  const auto tx = find_pin(kSerialTx + offset);
  if (!rx || !tx) return std::nullopt;
  return ChannelPins{*rx, *tx, find_pin(kSerialTxEnable + offset)};
}

std::optional<ChannelPins> Fpga::uart_pins(int uart) const {
  const auto unit = static_cast<std::uint32_t>(uart) << 16;
  const auto rx = find_pin(kDeviceRx + unit);
  const auto tx = find_pin(kDeviceTx + unit);
  if (!rx || !tx) return std::nullopt;
  return ChannelPins{*rx, *tx, find_pin(kDeviceTxEnable + unit)};
}

std::optional<int> Fpga::channel_received_on(int pin) const {
  for (int channel = 0; channel < kMaxChannels; ++channel) {
    if (const auto pins = channel_pins(channel); pins && pins->rx == pin) return channel;
  }
  return std::nullopt;
}

bool Fpga::is_mux_select(int pin) const {
  return pin < std::ssize(info().pins) && info().pins[static_cast<std::size_t>(pin)] == kMuxSelect;
}

void Fpga::drive(int pin, bool level) {
  const std::uint64_t bit = std::uint64_t{1} << pin;
  wires_.outside = level ? wires_.outside | bit : wires_.outside & ~bit;
}

void Fpga::watch(int pin, std::function<void()> listener) {
  wires_.watched |= std::uint64_t{1} << pin;
  listeners_.emplace_back(pin, std::move(listener));
}

std::size_t Fpga::add_switch(int select_pin, Time delay) {
  constexpr int kLongest = 63;
  if (clocks_until(delay) > kLongest) {
    detail::fail("this gateware takes an encoder delay of at most {} ns",
                 time_of(kLongest).count() / 1000);
  }
  wires_.switches.push_back({select_pin, static_cast<int>(clocks_until(delay))});
  return wires_.switches.size() - 1;
}

Time Fpga::time_of(std::int64_t clock) const {
  return clock / period_clocks_ * period_ + clock % period_clocks_ * period_ / period_clocks_;
}

// The number of the last edge at or before `time`.
std::int64_t Fpga::clocks_until(Time time) const {
  return time / period_ * period_clocks_ +
         ((time % period_ + Time(1)) * period_clocks_ - Time(1)) / period_;
}

void Fpga::run(Time until, bool stop_after_datagram) {
  while (!stop_after_datagram || wires_.datagram_running) {
    const Time event = scheduler_.next_due();
    const std::int64_t last = clocks_until(event <= until ? event - Time(1) : until);
    const std::uint64_t before = wires_.levels;
    const bool had_datagram = wires_.datagram_running;
    gateware_->run(wires_, last);

    const std::uint64_t changed = (before ^ wires_.levels) & wires_.watched;
    if (changed != 0 || had_datagram != wires_.datagram_running) {
      scheduler_.advance_to(time_of(wires_.clocks));
      for (const auto& [pin, listener] : listeners_) {
        if ((changed >> pin & 1U) != 0) listener();
      }
    } else {
      scheduler_.advance_to(std::min(event, until));
      if (event > until) return;
    }
  }
}

void Fpga::run_until(Time time) { run(time, false); }

bool Fpga::run_datagram(std::span<const std::uint8_t> request, Time deadline) {
  run(deadline, true);
  if (wires_.datagram_running) return false;
  wires_.request.assign(request.begin(), request.end());
  wires_.request_sent = 0;
  wires_.reply.clear();
  wires_.datagram_running = !request.empty();
  run(deadline, true);
  return !wires_.datagram_running;
}

}  // namespace fieldloom::sim
