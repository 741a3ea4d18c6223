#include "devices/m300_model.hpp"

#include <fmt/core.h>

#include <utility>

namespace fieldloom::sim {
namespace {

constexpr double kReferenceVolts = 5;
constexpr Time kBootTime = std::chrono::milliseconds(18);
constexpr std::size_t kLongestCommand = 6;
constexpr std::size_t kMostReplies = 8;
constexpr unsigned kOnChange = 1;

}  // namespace

M300Model::M300Model(const DeviceSite& site, const DeviceSpec& spec)
    : SerialDevice(site, spec),
      outside_(add_input("in", 0, 0xFFFF, 0)),
      driven_(add_output("out", 0)),
      pwm_hertz_(add_output("pwm_hertz", 0)),
      pwm_duty_(add_output("pwm_duty", 0)),
      eeprom_writes_(add_output("eeprom_writes", 0)),
      samples_sent_(add_output("samples_sent", 0)),
      boot_(site.scheduler, [this] { boot(); }),
      update_(site.scheduler, [this] {
        update_.start_in(update_period());
        round_due_ = true;
        send_next({});
      }) {
  for (std::size_t i = 0; i < analog_in_.size(); ++i) {
    analog_in_[i] = &add_input(fmt::format("ain{}", i), -15, 15, 0);
  }
  for (std::size_t i = 0; i < analog_out_.size(); ++i) {
    analog_out_[i] = &add_output(fmt::format("aout{}", i), 0);
  }
  outside_.listen([this] { send_next({}); });
  add_edge("count", false, [this] {
    ++count_;
    send_next({});
  });
  eeprom_[0x02] = eeprom_[0x03] = 0xFF;
}

void M300Model::restart() {
  running_ = resetting_ = streaming_ = round_due_ = command_spoilt_ = false;
  command_.clear();
  replies_.clear();
  update_.stop();
  inputs_ = 0xFFFF;
  show_outputs();
  for (Signal* output : {analog_out_[0], analog_out_[1], &pwm_hertz_, &pwm_duty_}) output->set(0);
  // A simulation begins with the module up, and its banner long gone.
  if (!has_booted_) return boot();
  boot_.start_at(powered() ? now() + kBootTime : kNever);
}

unsigned M300Model::stored_word(std::size_t address) const {
  return unsigned{eeprom_[address]} << 8 | eeprom_[address + 1];
}

Time M300Model::update_period() const {
  return std::chrono::milliseconds(update_mode_ + (spec_.later_firmware ? 1 : 0));
}

unsigned M300Model::watched_lines() const {
  return spec_.later_firmware ? digital() : digital() & inputs_;
}

void M300Model::boot() {
  inputs_ = stored_word(0x02);
  update_mode_ = stored_word(0x04);
  latch_ = stored_word(0x06);
  inverted_ = eeprom_[0x08] != 0 ? 0xFFFF : 0;
  show_outputs();
  order('L', 4, stored_word(0x09) & 0xFFF);
  order('L', 4, 0x1000 | (stored_word(0x0B) & 0xFFF));
  read_round();
  count_ = reported_count_ = errors_ = 0;
  reported_inputs_ = watched_lines();
  if (update_mode_ > kOnChange) update_.start_in(update_period());
  running_ = true;
  if (std::exchange(has_booted_, true) && spec_.banner)
    replies_.push_back(fmt::format("232M300 model, firmware {}",
                                   DeviceSpec::firmware_names()[spec_.later_firmware ? 1 : 0]));
  send_next({});
}

// The pins keep their levels until the next O, so what they read as changes.
void M300Model::take_expansion_setting() {
  const unsigned inverted = eeprom_[0x08] != 0 ? 0xFFFF : 0;
  latch_ ^= std::exchange(inverted_, inverted) ^ inverted;
}

void M300Model::read_round() {
  round_.clear();
  round_place_ = 0;
  for (std::size_t i = 0; i < std::min<std::size_t>(eeprom_[0x10], 8); ++i) {
    const unsigned control = eeprom_[0x11 + i];
    round_.emplace_back(control >= 0x80 ? 'U' : 'Q', control & 0x0F);
  }
  if (eeprom_[0x19] != 0) round_.emplace_back('I', 0);
  if (eeprom_[0x1A] != 0) round_.emplace_back('N', 0);
}

void M300Model::show_outputs() { driven_.set((latch_ ^ inverted_) & ~inputs_); }

unsigned M300Model::digital() const {
  return ((static_cast<unsigned>(outside_.get()) ^ inverted_) & inputs_) | (latch_ & ~inputs_);
}

unsigned M300Model::convert(unsigned nibble, bool bipolar) const {
  constexpr std::array<std::size_t, 8> kPlus{0, 2, 4, 6, 1, 3, 5, 7};
  constexpr std::array<std::size_t, 8> kMinus{1, 3, 5, 7, 0, 2, 4, 6};
  const double volts =
      analog_in_[kPlus[nibble % 8]]->get() - (nibble < 8 ? analog_in_[kMinus[nibble]]->get() : 0);
  const long steps = std::lround(volts / kReferenceVolts * (bipolar ? 2048 : 4096));
  return static_cast<unsigned>(bipolar ? std::clamp(steps, -2048L, 2047L)
                                       : std::clamp(steps, 0L, 4095L)) &
         0xFFF;
}

void M300Model::receive(unsigned value, bool whole) {
  if (!running_ || resetting_ || (whole && value == '\n')) return;
  if (value != '\r' || !whole) {
    command_spoilt_ = command_spoilt_ || !whole || command_.size() == kLongestCommand;
    if (!command_spoilt_) command_ += static_cast<char>(value);
    return;
  }
  const std::string command = std::exchange(command_, {});
  const bool fit = !std::exchange(command_spoilt_, false) && replies_.size() < kMostReplies;
  const auto reply = fit ? execute(command) : std::nullopt;
  if (!reply) ++errors_;
  if (replies_.size() < kMostReplies) replies_.push_back(reply.value_or("X"));
  send_next(turnaround());
}

std::optional<std::string> M300Model::execute(const std::string& command) {
  if (command.empty() || command.find_first_not_of("0123456789ABCDEF", 1) != std::string::npos) {
    return std::nullopt;
  }
  const char letter = command[0];
  const std::size_t digits = command.size() - 1;
  const auto argument = static_cast<unsigned>(std::stoul("0" + command.substr(1), nullptr, 16));
  if (order(letter, digits, argument)) return std::string(1, letter);
  const std::size_t expected = letter == 'R' ? 2 : letter == 'Q' || letter == 'U' ? 1 : 0;
  return digits == expected ? query(letter, argument) : std::nullopt;
}

std::optional<std::string> M300Model::query(char letter, unsigned argument) {
  switch (letter) {
    case 'V':
      return spec_.later_firmware ? "V47" : "V30";
    case 'I':
      return fmt::format("I{:04X}", digital());
    case 'G':
      return fmt::format("G{:04X}", inputs_);
    case 'N':
      return fmt::format("N{:08X}", count_);
    case 'K':
      return fmt::format("K{:02X}", errors_);
    case 'R':
      return fmt::format("R{:02X}", eeprom_[argument]);
    case 'Q':
    case 'U':
      if (misaddress()) argument ^= 1;
      return fmt::format("{}{:X}{:03X}", letter, argument, convert(argument, letter == 'Q'));
    default:
      return std::nullopt;
  }
}

void M300Model::store(unsigned address, unsigned value) {
  eeprom_[address] = static_cast<std::uint8_t>(value);
  eeprom_writes_.set(eeprom_writes_.get() + 1);
}

// The commands whose reply is only their letter.
bool M300Model::order(char letter, std::size_t digits, unsigned argument) {
  const auto is = [&](char own, std::size_t own_digits) {
    return letter == own && digits == own_digits;
  };
  if (is('O', 4)) {
    latch_ = argument;
  } else if (is('T', 4)) {
    inputs_ = argument;
    store(0x02, argument >> 8);
    store(0x03, argument);
  } else if (is('L', 4) && argument < 0x2000) {
    analog_out_[argument >> 12]->set((argument & 0xFFF) * kReferenceVolts / 4096);
  } else if ((is('P', 5) && (argument & 0xC00) == 0) || (is('P', 4) && argument == 0)) {
    const double period = ((argument >> 12) + 1) / 3'686'400.0;
    const double pulse = (argument & 0x3FF) / 14'745'600.0;
    pwm_hertz_.set(pulse == 0 ? 0 : 1 / period);
    pwm_duty_.set(std::min(1.0, pulse / period));
  } else if (is('W', 4)) {
    store(argument >> 8, argument);
    if (spec_.later_firmware) take_expansion_setting();
  } else if (is('M', 0)) {
    count_ = 0;
  } else if (is('J', 0)) {
    errors_ = 0;
  } else if (is('S', 0) || is('H', 0)) {
    streaming_ = letter == 'S';
    if (streaming_) read_round();
  } else if (is('Z', 0)) {
    resetting_ = true;
  } else {
    return false;
  }
  show_outputs();
  return true;
}

std::optional<std::string> M300Model::next_update() {
  if (update_mode_ == kOnChange) {
    const unsigned inputs = watched_lines();
    if (std::exchange(reported_inputs_, inputs) != inputs) return query('I', 0);
    if (std::exchange(reported_count_, count_) != count_) return query('N', 0);
  }
  if (round_.empty() || !(streaming_ || round_due_)) return std::nullopt;
  const auto [letter, nibble] = round_[round_place_];
  round_place_ = (round_place_ + 1) % round_.size();
  if (round_place_ == 0) round_due_ = false;
  return query(letter, nibble);
}

void M300Model::send_next(Time delay) {
  if (!running_ || sending()) return;
  if (replies_.empty() && resetting_) return restart();
  std::optional<std::string> line;
  if (replies_.empty()) {
    line = next_update();
    if (!line) return;
    samples_sent_.set(samples_sent_.get() + 1);
  } else {
    line = std::move(replies_.front());
    replies_.pop_front();
  }
  *line += '\r';
  send({line->begin(), line->end()}, delay, 0);
}

}  // namespace fieldloom::sim
