#include "gateware/fpga.hpp"

#include <algorithm>
#include <numeric>

#include "fail.hpp"

namespace fieldloom::sim {
namespace {

constexpr std::int64_t kPicosecondsPerSecond = 1'000'000'000'000;
constexpr int kSerialTag = 0xC1, kWideSerialTag = 0xC6;
constexpr int kSerialRx = 0x01, kSerialTx = 0x81, kSerialTxEnable = 0x91;
constexpr std::uint32_t kMuxSelect = 0x0D81;  // the tag and the role, of any unit
constexpr int kDeviceTag = 0xE1;
constexpr int kDeviceRx = 0x01, kDeviceTx = 0x81, kDeviceTxEnable = 0x82;
constexpr int kMaxChannels = 8;
constexpr std::size_t kUsualDatagram = 2048;

}  // namespace

Fpga::Fpga(Scheduler& scheduler, std::unique_ptr<Gateware> gateware)
    : scheduler_(scheduler),
      gateware_(std::move(gateware)),
      period_clocks_(info().clock_hz / std::gcd(info().clock_hz, kPicosecondsPerSecond)),
      period_(kPicosecondsPerSecond / std::gcd(info().clock_hz, kPicosecondsPerSecond)) {
  wires_.request.reserve(kUsualDatagram);
  wires_.reply.reserve(kUsualDatagram);
}

std::optional<int> Fpga::find_pin(int tag, int unit, int role) const {
  const auto descriptor = static_cast<std::uint32_t>(0x0300'0000 | unit << 16 | tag << 8 | role);
  const auto found = std::ranges::find(info().pins, descriptor);
  if (found == info().pins.end()) return std::nullopt;
  return static_cast<int>(found - info().pins.begin());
}

std::optional<ChannelPins> Fpga::channel_pins(int channel) const {
  if (channel < 0 || channel >= kMaxChannels) return std::nullopt;
  for (const int tag : {kSerialTag, kWideSerialTag}) {
    const auto rx = find_pin(tag, 0, kSerialRx + channel);
    const auto tx = find_pin(tag, 0, kSerialTx + channel);
    if (rx && tx) return ChannelPins{*rx, *tx, find_pin(tag, 0, kSerialTxEnable + channel)};
  }
  return std::nullopt;
}

std::optional<ChannelPins> Fpga::uart_pins(int uart) const {
  const auto rx = find_pin(kDeviceTag, uart, kDeviceRx);
  const auto tx = find_pin(kDeviceTag, uart, kDeviceTx);
  if (!rx || !tx) return std::nullopt;
  return ChannelPins{*rx, *tx, find_pin(kDeviceTag, uart, kDeviceTxEnable)};
}

std::optional<int> Fpga::channel_received_on(int pin) const {
  for (int channel = 0; channel < kMaxChannels; ++channel) {
    if (const auto pins = channel_pins(channel); pins && pins->rx == pin) return channel;
  }
  return std::nullopt;
}

bool Fpga::is_mux_select(int pin) const {
  return pin < std::ssize(info().pins) &&
         (info().pins[static_cast<std::size_t>(pin)] & 0xFFFF) == kMuxSelect;
}

PinSet Fpga::driven_pins() const {
  return wires_.driven & PinSet::first(static_cast<int>(info().pins.size()));
}

void Fpga::watch(int pin, std::function<void()> listener) {
  wires_.watched.put(pin, true);
  wires_.rewired = true;
  listeners_.emplace_back(pin, std::move(listener));
}

std::size_t Fpga::add_switch(int select_pin, Time delay) {
  constexpr int kLongest = 63;
  if (clocks_until(delay) > kLongest) {
    detail::fail("this gateware takes an encoder delay of at most {} ns",
                 time_of(kLongest).count() / 1000);
  }
  wires_.switches.push_back({select_pin, static_cast<int>(clocks_until(delay))});
  wires_.rewired = true;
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
    const PinSet before = wires_.levels;
    const bool had_datagram = wires_.datagram_running;
    gateware_->run(wires_, last);

    const PinSet changed = (before ^ wires_.levels) & wires_.watched;
    if (changed.any() || had_datagram != wires_.datagram_running) {
      scheduler_.advance_to(time_of(wires_.clocks));
      for (const auto& [pin, listener] : listeners_) {
        if (changed.has(pin)) listener();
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
