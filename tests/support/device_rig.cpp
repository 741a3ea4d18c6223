#include "support/device_rig.hpp"

#include <fmt/core.h>
#include <poll.h>

#include "devices/uart_sections.hpp"
#include "fieldloom/board.hpp"
#include "serial/stream_port.hpp"

namespace fieldloom::test {

using std::chrono::nanoseconds;

std::string name_of(Via via) {
  return std::array{"gateware", "pty", "adapter", "ftdi"}.at(static_cast<std::size_t>(via));
}

void Recorder::send(std::span<const std::uint16_t> characters, bool is_request) {
  if (!characters.empty()) ++requests;
  for (const std::uint16_t value : characters) traffic_.emplace_back(true, value);
  is_request ? inner_.request(characters) : inner_.write(characters);
}

std::optional<SerialCharacter> Recorder::receive(nanoseconds deadline) {
  const auto character = inner_.read(deadline);
  if (character) traffic_.emplace_back(false, character->value);
  return character;
}

std::string Recorder::take_hex() {
  std::string text;
  bool was_sent = true;
  for (const auto& [sent, value] : std::exchange(traffic_, {})) {
    if (std::exchange(was_sent, sent) != sent) text += sent ? " ;" : " >";
    text += fmt::format("{}{:02X}", text.empty() ? "" : " ", value);
  }
  return text;
}

std::string Recorder::take_text() {
  std::string text;
  for (const auto& item : std::exchange(traffic_, {})) {
    text += item.second == '\r' ? '|' : static_cast<char>(item.second);
  }
  return text;
}

/// A device that fails while it is unplugged.
class DeviceRig::Unpluggable : public detail::UartDevice {
 public:
  Unpluggable(DeviceRig& rig, detail::UartDevice& inner) : rig_(rig), inner_(inner) {}

  LinkResult write(detail::Bytes bytes, nanoseconds deadline) noexcept override {
    return rig_.plugged_ ? inner_.write(bytes, deadline) : LinkResult::failed;
  }
  std::optional<std::size_t> read(std::span<std::uint8_t> bytes,
                                  nanoseconds deadline) noexcept override {
    return rig_.plugged_ ? inner_.read(bytes, deadline) : std::nullopt;
  }
  void discard() noexcept override { inner_.discard(); }
  bool set_baud(int baud) noexcept override { return inner_.set_baud(baud); }
  [[nodiscard]] int baud() const noexcept override { return inner_.baud(); }
  bool set_format(int bits, Parity parity) noexcept override {
    return inner_.set_format(bits, parity);
  }
  bool set_rts(bool on) noexcept override { return inner_.set_rts(on); }
  [[nodiscard]] bool marks_errors() const noexcept override { return inner_.marks_errors(); }
  [[nodiscard]] nanoseconds latency() const noexcept override { return inner_.latency(); }
  [[nodiscard]] nanoseconds now() const noexcept override {
    return std::chrono::floor<nanoseconds>(rig_.now());
  }
  void sleep_until(nanoseconds time) noexcept override { rig_.run_until_(sim::from_host(time)); }

 protected:
  DeviceRig& rig_;

 private:
  detail::UartDevice& inner_;
};

/// The real tty code on the emulator's real pseudo-terminal. Simulated time stands still while a
/// byte is in the kernel, so that no test depends on the computer's speed.
class DeviceRig::LockStep final : public Unpluggable {
 public:
  LockStep(DeviceRig& rig, std::unique_ptr<detail::UartDevice> tty)
      : Unpluggable(rig, *tty), tty_(std::move(tty)) {}

  LinkResult write(detail::Bytes bytes, nanoseconds /*deadline*/) noexcept override {
    if (Unpluggable::write(bytes, patient()) != LinkResult::ok) return LinkResult::failed;
    for (std::size_t taken = 0; taken < bytes.size();) {
      if (!rig_.emulator_->pty.master().wait(POLLIN, patient())) return LinkResult::failed;
      taken += rig_.emulator_->take_input();
      if (taken < bytes.size()) rig_.run(10us);
    }
    return LinkResult::ok;
  }

  std::optional<std::size_t> read(std::span<std::uint8_t> bytes,
                                  nanoseconds deadline) noexcept override {
    while (rig_.plugged_ && rig_.half_bytes_in_pty_ == 0 && now() < deadline) {
      rig_.run_until_(std::min(rig_.scheduler_->next_due(), sim::from_host(deadline)));
    }
    const auto size =
        Unpluggable::read(bytes, rig_.half_bytes_in_pty_ == 0 ? nanoseconds(0) : patient());
    // The kernel doubles FF.
    for (const std::uint8_t byte : bytes.first(size.value_or(0))) {
      rig_.half_bytes_in_pty_ -= byte == 0xFF ? 1 : 2;
    }
    return size;
  }

  bool set_baud(int baud) noexcept override {
    discard();
    return Unpluggable::set_baud(baud);
  }

  void discard() noexcept override {
    std::array<std::uint8_t, 512> bytes{};
    while (read(bytes, {}).value_or(0) != 0) continue;
  }

 private:
  static nanoseconds patient() { return detail::monotonic_now() + 30s; }

  std::unique_ptr<detail::UartDevice> tty_;
};

DeviceRig::DeviceRig(Via via, const std::string& uart, const PortOptions& options) {
  const std::string text = "version = 2\n[[uart]]\n" + uart;
  const sim::LineSpec spec = sim::parse_machine(text, "rig").part<sim::UartPart>().lines.at(0);
  if (via == Via::pty) {
    emulator_.emplace(spec, folder_.path("pty"));
    scheduler_ = &emulator_->scheduler;
    signals_ = &emulator_->signals;
    run_until_ = [this](Time time) { half_bytes_in_pty_ += 2 * emulator_->run_until(time); };
  } else {
    machine_ = via == Via::gateware ? sim::Simulation::from_text(text) : idle_machine();
    scheduler_ = &world_of(*machine_).scheduler();
    signals_ = &world_of(*machine_).signals();
    run_until_ = [this](Time time) { world_of(*machine_).fpga().run_until(time); };
  }
  if (via == Via::adapter || via == Via::ftdi) {
    line_.emplace(*scheduler_, *signals_, spec);
    adapter_.emplace(*scheduler_, line_->cable, via == Via::adapter);
  }

  if (via == Via::gateware) {
    port_ = Board(machine_->link()).uart(0, options);
  } else if (via == Via::ftdi) {
    usb_.emplace(*machine_).plug(FtdiChip::Kind::ft2232h, false).wire(*adapter_);
    port_ = SerialPort::open("ftdi:", options);
  } else {
    const auto opener = [this]() -> std::shared_ptr<detail::UartDevice> {
      if (!plugged_) throw Error("no such adapter");
      if (adapter_) return std::make_shared<Unpluggable>(*this, *adapter_);
      return std::make_shared<LockStep>(*this, detail::open_tty(folder_.path("pty"), 9600));
    };
    port_ = std::make_unique<detail::StreamPort>("rig", opener, options);
  }
  recorder_.emplace(*port_);
}

sim::Signal& DeviceRig::signal(const std::string& name) { return signals_->find(name); }

void DeviceRig::set(const std::string& name, double value) {
  signals_->find_settable(name, value).set(value);
}

void DeviceRig::pulse(const std::string& name, int count) {
  for (int i = 0; i < 2 * count; ++i) set(name, 1 - i % 2);
}

const std::vector<double>& DeviceRig::changes_of(const std::string& name) {
  auto& times = changes_.emplace_back();
  signal(name).listen([this, &times] { times.push_back(microseconds(now())); });
  return times;
}

void DeviceRig::run(Time time) { run_until_(now() + time); }

void DeviceRig::plug(bool in) {
  plugged_ = in;
  if (usb_) {
    usb_->chips[0].plugged = in;
  } else if (machine_ && !adapter_) {
    machine_->set("link.cut", in ? 0 : 1);
  }
}

DeviceError device_error_of(const std::function<void()>& action) {
  try {
    action();
  } catch (const DeviceError& error) {
    return error;
  }
  ADD_FAILURE() << "no DeviceError";
  return {static_cast<Failure>(-1), ""};
}

}  // namespace fieldloom::test
