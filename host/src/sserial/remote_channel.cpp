#include "sserial/remote_channel.hpp"

#include <algorithm>
#include <utility>

#include "fail.hpp"
#include "hostmot2/idrom.hpp"
#include "sserial/older_remotes.hpp"
#include "sserial/parameter_access.hpp"

namespace fieldloom::detail {
namespace {

constexpr std::uint32_t kRemoteWatchdog = 0x01;

std::vector<Slot> lay_out(const std::vector<Field>& fields, Field::Direction left_out,
                          ProcessImage& image) {
  std::vector<Slot> slots;
  int offset = 0;
  for (const Field& field : fields) {
    if (field.direction == left_out) continue;
    if (field.type != Field::Type::pad) slots.push_back({&field, &image, offset});
    offset += field.bits;
  }
  return slots;
}

/// Two names may differ only in case, so the exact spelling comes first.
std::optional<std::size_t> place_of(const std::vector<Slot>& slots, std::string_view name) {
  return find_name(slots, name,
                   [](const Slot& slot) { return std::string_view(slot.field->name); });
}

}  // namespace

RemoteChannel::RemoteChannel(int channel, const ProcessImage& identity, Tables tables,
                             SetupRunner in_setup)
    : info_{channel,
            text_of(std::span(identity).subspan(1, 1)),
            identity[0],
            std::move(tables.hardware_mode),
            std::move(tables.software_mode),
            std::move(tables.process_data)},
      identity_(identity),
      parameters_(std::move(tables.parameters)),
      in_setup_(std::move(in_setup)),
      input_slots_(lay_out(info_.process_data, Field::Direction::output, inputs_)),
      output_slots_(lay_out(info_.process_data, Field::Direction::input, outputs_)) {}

std::size_t RemoteChannel::find_slot(bool input, std::string_view name) const {
  const std::vector<Slot>& slots = input ? input_slots_ : output_slots_;
  const char* kind = input ? "input" : "output";
  if (const auto place = place_of(slots, name)) return *place;
  if (place_of(input ? output_slots_ : input_slots_, name)) {
    fail("'{}' is an {} of the {} on channel {}, not an {}", name, input ? "output" : "input",
         info_.name, info_.channel, kind);
  }
  std::string known;
  for (const Slot& slot : slots) known += (known.empty() ? "" : ", ") + slot.field->name;
  fail("the {} on channel {} has no {} '{}' in its mode '{}'; it has: {}", info_.name,
       info_.channel, kind, name, info_.software_mode, known.empty() ? "none" : known);
}

Input RemoteChannel::input(std::string_view name) const {
  return Input(input_slots_[find_slot(true, name)]);
}

Output RemoteChannel::output(std::string_view name) {
  return Output(output_slots_[find_slot(false, name)]);
}

std::size_t RemoteChannel::words() const noexcept {
  int bits = 0;
  for (const auto* slots : {&input_slots_, &output_slots_}) {
    if (!slots->empty()) bits = std::max(bits, slots->back().offset + slots->back().field->bits);
  }
  return static_cast<std::size_t>(bits + 31) / 32;
}

void RemoteChannel::displace() noexcept {
  state_ = State::stopped;
  set_status(Status::Code::in_use);
}

std::uint64_t RemoteChannel::get_raw(std::string_view name) {
  const Field& parameter = find(name);
  std::uint64_t raw = 0;
  in_setup_([&](LbpChannel& channel) { raw = read_parameter(channel, parameter); });
  return raw;
}

void RemoteChannel::set_raw(std::string_view name, std::uint64_t raw) {
  const Field& parameter = find(name);
  check_writable(parameter, raw);
  in_setup_([&](LbpChannel& channel) {
    write_parameter(channel, parameter, raw);
    if (same_name(parameter.name, "UnitNumber")) {
      identity_[0] = info_.unit = static_cast<std::uint32_t>(raw);
    }
  });
}

void RemoteChannel::set_status(Status::Code code, std::uint32_t bits) noexcept {
  status_ = code == Status::Code::ok ? Status{} : Status{code, info_.channel, bits};
}

void RemoteChannel::forget_outputs() noexcept {
  outputs_ = {};
  for (Slot& slot : output_slots_) slot.got_nan = false;
}

void RemoteChannel::restart() noexcept {
  if (state_ == State::starting || status_.code == Status::Code::in_use) return;
  forget_outputs();
  state_ = State::restart_due;
  set_status(Status::Code::remote_restarting);
}

void RemoteChannel::take_start(const ChannelRegisters& registers) noexcept {
  state_ = State::stopped;
  seen_line_faults_ = registers.cs.line_faults();
  if (!registers.cs.ready()) {
    set_status(Status::Code::remote_stopped, registers.cs.value);
  } else if (!std::equal(identity_.begin(), identity_.begin() + 3, registers.interface.begin())) {
    set_status(Status::Code::remote_changed);
  } else {
    state_ = State::started;
    set_status(Status::Code::remote_restarting);
    // The remote may have been off, which resets its encoder counts.
    has_inputs_ = false;
  }
}

void RemoteChannel::doit_sent() noexcept {
  if (state_ == State::started) state_ = State::running;
}

void RemoteChannel::take_cycle(const ChannelRegisters& registers, bool failed,
                               bool armed) noexcept {
  if (state_ == State::starting && (registers.cs.ready() || registers.cs.gave_up())) {
    take_start(registers);
  }
  if (state_ != State::running) return;

  if (!registers.cs.ready()) {
    state_ = State::stopped;
    set_status(Status::Code::remote_stopped, registers.cs.value);
    return;
  }
  if (failed) {
    // The bits are sticky: if none is new, the cause is one of those already set.
    const std::uint32_t faults = registers.cs.line_faults();
    const std::uint32_t fresh = faults & ~std::exchange(seen_line_faults_, faults);
    set_status(Status::Code::serial_error, fresh != 0 ? fresh : faults);
    return;
  }

  inputs_ = registers.interface;
  for (Slot& slot : input_slots_) slot.follow_encoder(has_inputs_);
  has_inputs_ = true;

  bool got_nan = false;
  for (Slot& slot : output_slots_) got_nan = std::exchange(slot.got_nan, false) || got_nan;
  std::uint32_t faults = registers.cs.remote_faults();
  if (is_older_remote(info_.name) && registers.cs.has_remote_fault())
    faults = older_remote_faults(info_.name, inputs_);
  // A program that only reads need not keep the remote's watchdog fed.
  if (!armed) faults &= ~kRemoteWatchdog;
  if (faults != 0) {
    set_status(Status::Code::remote_fault, faults);
  } else {
    set_status(got_nan ? Status::Code::bad_output : Status::Code::ok);
  }
}

}  // namespace fieldloom::detail
