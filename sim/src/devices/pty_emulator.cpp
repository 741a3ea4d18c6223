#include "devices/pty_emulator.hpp"

#include <array>

#include "fail.hpp"

namespace fieldloom::sim {

PtyEmulator::PtyEmulator(const LineSpec& uart, const std::string& path)
    : pty(path), line_(scheduler, signals, uart), adapter_(scheduler, line_.cable, false) {
  const DeviceSpec& first = uart.devices.at(0).value;
  if (first.has_ninth_bit()) {
    detail::fail("a pseudo-terminal has no ninth bit: use an ASCII rate, 19200, 41667 or 83333");
  }
  adapter_.set_baud(first.baud);
  adapter_.set_format(8, static_cast<CableAdapter::Parity>(first.parity));
}

std::size_t PtyEmulator::take_input() {
  std::array<std::uint8_t, 256> bytes{};
  const ssize_t size =
      adapter_.sending() ? 0 : ::read(pty.master().get(), bytes.data(), bytes.size());
  if (size <= 0) return 0;
  adapter_.write(std::span(bytes).first(static_cast<std::size_t>(size)), {});
  return static_cast<std::size_t>(size);
}

std::size_t PtyEmulator::run_until(Time time) {
  scheduler.advance_to(time);
  std::array<std::uint8_t, 4096> bytes{};
  const std::size_t size = adapter_.read(bytes, {}).value_or(0);
  // What a full terminal does not take is lost, as on a wire.
  const ssize_t taken = size == 0 ? 0 : ::write(pty.master().get(), bytes.data(), size);
  return taken < 0 ? 0 : static_cast<std::size_t>(taken);
}

}  // namespace fieldloom::sim
