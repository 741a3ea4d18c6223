// After the Japanese manual of the 232M300, for firmware 3.0.
#include "fieldloom/232m300.hpp"

#include <algorithm>
#include <cmath>

#include "devices/232m300_line.hpp"
#include "fail.hpp"

namespace fieldloom {
namespace {

/// Of two bytes, the first is the high one.
struct StoredSetting {
  std::string_view name;
  unsigned address;
  int highest;
  bool is_switch = false;  // stored as 0x00 or 0xFF

  [[nodiscard]] unsigned bytes() const { return highest > 0xFF ? 2 : 1; }
};

constexpr unsigned kStreamCount = 0x10, kStreamDigital = 0x19, kStreamCounter = 0x1A;
constexpr std::array<StoredSetting, 20> kStoredSettings{{
    {"port1_inputs", 0x02, 0xFF},
    {"port2_inputs", 0x03, 0xFF},
    {"update_mode", 0x04, 0xFFFF},
    {"port1_default", 0x06, 0xFF},
    {"port2_default", 0x07, 0xFF},
    {"expansion_board", 0x08, 1, true},
    {"dac0_default", 0x09, 0xFFF},
    {"dac1_default", 0x0B, 0xFFF},
    {"slow_adc", 0x0D, 1, true},
    {"stream_analog_count", kStreamCount, 8},
    {"stream_analog1", 0x11, 0x8F},
    {"stream_analog2", 0x12, 0x8F},
    {"stream_analog3", 0x13, 0x8F},
    {"stream_analog4", 0x14, 0x8F},
    {"stream_analog5", 0x15, 0x8F},
    {"stream_analog6", 0x16, 0x8F},
    {"stream_analog7", 0x17, 0x8F},
    {"stream_analog8", 0x18, 0x8F},
    {"stream_digital", kStreamDigital, 1, true},
    {"stream_counter", kStreamCounter, 1, true},
}};

// The PWM period counts at a quarter of this, and the pulse at all of it.
constexpr double kM300ClockHz = 14'745'600;

const StoredSetting& find_setting(std::string_view name) {
  std::string known;
  for (const StoredSetting& setting : kStoredSettings) {
    if (detail::same_name(setting.name, name)) return setting;
    known += fmt::format("{}{}", known.empty() ? "" : ", ", setting.name);
  }
  detail::fail("a 232M300 has no setting '{}': there are {}", name, known);
}

void check_round(const M300::Round& round) {
  detail::check_range("the number of analog inputs in a round", std::ssize(round.analog), 0, 8);
  for (const M300::Analog& input : round.analog) detail::nibble_of(input);
  if (round.analog.empty() && !round.digital && !round.counter) detail::fail("the round is empty");
}

}  // namespace

M300::M300(SerialPort& port, const M300Settings& settings)
    : line_(std::make_unique<detail::M300Line>(port, settings)) {}
M300::M300(M300&& other) noexcept = default;
M300& M300::operator=(M300&& other) noexcept = default;
M300::~M300() = default;

std::string M300::version() {
  const std::uint32_t digits = line_->run("V").value;
  return fmt::format("{:X}.{:X}", digits >> 4, digits & 0xF);
}

void M300::reset() {
  line_->run("Z", false);
  line_->await_restart();
  version();
}

std::uint16_t M300::digital() { return static_cast<std::uint16_t>(line_->run("I").value); }
void M300::set_digital(std::uint16_t outputs) { line_->run(fmt::format("O{:04X}", outputs)); }
void M300::set_directions(std::uint16_t inputs) { line_->run(fmt::format("T{:04X}", inputs)); }
std::uint16_t M300::directions() { return static_cast<std::uint16_t>(line_->run("G").value); }
std::uint32_t M300::counter() { return line_->run("N").value; }
void M300::clear_counter() { line_->run("M", false); }
int M300::receive_errors() { return static_cast<int>(line_->run("K").value); }
void M300::clear_receive_errors() { line_->run("J", false); }

M300::Sample M300::analog(const Analog& input) {
  return line_->sample_of(
      line_->run(fmt::format("{}{:X}", input.bipolar ? 'Q' : 'U', detail::nibble_of(input))));
}

double M300::milliamps(int channel, double ohms) {
  if (!(ohms >= 1 && ohms <= 1e6)) detail::fail("the resistor is 1 to 1000000 ohms, not {}", ohms);
  return 1000 * volts({channel}) / ohms;
}

double M300::set_volts(int output, double volts) {
  const double reference = line_->reference_volts();
  detail::check_range("an analog output", output, 0, 1);
  if (!(volts >= 0 && volts <= reference)) {
    detail::fail("an analog output is 0 to {} V, not {}", reference, volts);
  }
  const long steps = std::min(std::lround(4096 * volts / reference), 0xFFFL);
  line_->run(fmt::format("L{}{:03X}", output, steps));
  return static_cast<double>(steps) * reference / 4096;
}

M300::Pwm M300::set_pwm(const Pwm& wanted) {
  if (!(wanted.hertz >= kM300ClockHz / 1024 && wanted.hertz <= kM300ClockHz / 4)) {
    detail::fail("the PWM frequency is 14400 to 3686400 Hz, not {}", wanted.hertz);
  }
  if (!(wanted.duty >= 0 && wanted.duty <= 1)) {
    detail::fail("the PWM duty is 0 to 1, not {}", wanted.duty);
  }
  // The longest period is one clock more than the longest pulse.
  const bool full = wanted.duty == 1;
  const long quarters = std::min(std::lround(kM300ClockHz / 4 / wanted.hertz), full ? 255L : 256L);
  const auto period = static_cast<double>(4 * quarters);
  const long pulse = full ? 0x3FF : std::min(std::lround(wanted.duty * period), 0x3FFL);
  line_->run(fmt::format("P{:02X}{:03X}", quarters - 1, pulse));
  return {kM300ClockHz / period, std::min(1.0, static_cast<double>(pulse) / period)};
}

void M300::stop_pwm() { line_->run("P00000"); }

std::uint8_t M300::read_eeprom(std::uint8_t address) {
  return static_cast<std::uint8_t>(line_->run(fmt::format("R{:02X}", address)).value);
}

void M300::write_eeprom(std::uint8_t address, std::uint8_t value) {
  line_->run(fmt::format("W{:02X}{:02X}", address, value));
}

// The protocol has no checksum, so what is stored is read back.
void M300::store(unsigned address, unsigned value) {
  const auto place = static_cast<std::uint8_t>(address);
  if (read_eeprom(place) == value) return;
  write_eeprom(place, static_cast<std::uint8_t>(value));
  if (const unsigned found = read_eeprom(place); found != value) {
    detail::fail_device(DeviceError::Code::bad_reply,
                        "232M300: EEPROM address {:02X} holds {:02X} after a write of {:02X}",
                        address, found, value);
  }
}

std::vector<std::string> M300::setting_names() {
  std::vector<std::string> names;
  names.reserve(kStoredSettings.size());
  for (const StoredSetting& setting : kStoredSettings) names.emplace_back(setting.name);
  return names;
}

int M300::setting(std::string_view name) {
  const StoredSetting& setting = find_setting(name);
  int value = 0;
  for (unsigned i = 0; i < setting.bytes(); ++i) {
    value = value << 8 | read_eeprom(static_cast<std::uint8_t>(setting.address + i));
  }
  return setting.is_switch ? int{value != 0} : value;
}

void M300::set_setting(std::string_view name, int value) {
  const StoredSetting& setting = find_setting(name);
  detail::check_range(setting.name, value, 0, setting.highest);
  if (setting.highest == 0x8F && (value & 0x70) != 0) {
    detail::fail("{} is a control nibble, plus 0x80 for unipolar, not 0x{:02X}", setting.name,
                 value);
  }
  const auto stored = static_cast<unsigned>(setting.is_switch ? 0xFF * value : value);
  if (setting.bytes() == 2) store(setting.address, stored >> 8);
  store(setting.address + setting.bytes() - 1, stored & 0xFF);
}

void M300::store(const Round& round) {
  unsigned address = kStreamCount;
  store(address, static_cast<unsigned>(round.analog.size()));
  for (const Analog& input : round.analog) {
    store(++address, (input.bipolar ? 0 : 0x80) | detail::nibble_of(input));
  }
  store(kStreamDigital, round.digital ? 0xFF : 0);
  store(kStreamCounter, round.counter ? 0xFF : 0);
}

void M300::start_stream(const Round& round) {
  check_round(round);
  stop_stream();
  store(round);
  line_->drop_samples();
  line_->run("S");
}

void M300::stop_stream() { line_->run("H"); }

void M300::update_on_change() {
  set_setting("update_mode", 1);
  reset();
}

void M300::update_every(std::chrono::milliseconds period, const Round& round) {
  detail::check_range("the period in ms", period.count(), 2, 0xFFFF);
  check_round(round);
  // From firmware 4 on, the period is 1 ms more than the stored number, and 1 means "on change".
  const int extra = line_->run("V").value >= 0x40 ? 1 : 0;
  detail::check_range("with this firmware, the period in ms", period.count(), 2 + extra, 0xFFFF);
  store(round);
  set_setting("update_mode", static_cast<int>(period.count()) - extra);
  reset();
}

void M300::stop_updates() {
  set_setting("update_mode", 0);
  reset();
}

std::optional<M300::Sample> M300::next_sample(std::chrono::nanoseconds timeout) {
  return line_->next_sample(timeout);
}

}  // namespace fieldloom
