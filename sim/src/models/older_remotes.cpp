#include "models/older_remotes.hpp"

#include <fmt/core.h>

namespace fieldloom::sim {
namespace {

ItemSpec wire_item(const char* name, int bits, DataDirection direction,
                   DataType type = DataType::bits, double max = 0) {
  return {.name = name,
          .bits = bits,
          .type = type,
          .direction = direction,
          .max = max,
          .modes = kEveryMode};
}

RemoteSpec older_spec(const char* name, std::vector<ItemSpec> items,
                      const RemoteSettings& settings) {
  return {.name = name,
          .modes = {"standard"},
          .items = std::move(items),
          .settings = settings,
          .is_older = true};
}

// The items are in the order of the wire.
enum AmplifierItem : std::size_t {
  kAngle,
  kCurrent,
  kStatusWord,
  kFaultWord,
  kBusVoltage,
  kTemperature
};
enum IsolatedIoItem : std::size_t { kOutputBits, kControlByte, kInputBits, kStatusByte, kAnalog0 };

enum AmplifierAddress : std::uint16_t {
  kEnableLoop = 0x0804,
  kFaults = 0x0852,
  kClearFaults = 0x0854,
  kWatchdogPeriods = 0x085C,
  kRevision = 0x0874,
  kFullScale = 0x08E8,
  kLoopRuns = 0x08FE,
  kUnitNumberLow = 0x0928,
  kUnitNumberHigh = 0x092A,
  kStoredFullScale = 2,
  kStoredBaudRate = 6,
};
constexpr unsigned kCentiamps = 750;
constexpr unsigned kPwmPeriodsPerMs = 14;
constexpr unsigned kLoopOnBit = 0x0200;
constexpr std::uint64_t kIsolatedIoWatchdogBit = 0x08;

RemoteSpec amplifier_spec(const RemoteSettings& settings) {
  using enum DataDirection;
  using enum DataType;
  return older_spec(
      "8I20",
      {wire_item("Angle", 16, output, unsigned_number, 1),
       wire_item("Current", 16, output, signed_number, 1), wire_item("Status", 16, input),
       wire_item("Faults", 16, input), wire_item("BusVoltage", 16, input, unsigned_number, 655.35),
       wire_item("Temperature", 16, input, unsigned_number)},
      settings);
}

RemoteSpec isolated_io_spec(const RemoteSettings& settings) {
  using enum DataDirection;
  using enum DataType;
  return older_spec("7I64",
                    {wire_item("Output", 24, output), wire_item("Control", 8, output),
                     wire_item("Input", 24, input), wire_item("Status", 8, input),
                     wire_item("Analog0", 16, input, unsigned_number, 3.3),
                     wire_item("Analog1", 16, input, unsigned_number, 3.3)},
                    settings);
}

}  // namespace

AmplifierRemote::AmplifierRemote(const RemoteSite& site, const RemoteSettings& settings,
                                 const std::string& name)
    : LbpRemote(site, amplifier_spec(settings)),
      angle_(site.signals.add_output(name + ".angle")),
      current_(site.signals.add_output(name + ".current")),
      running_(site.signals.add_output(name + ".running")),
      bus_voltage_(site.signals.add_input(name + ".bus_voltage", 0, 655, 160)),
      temperature_(site.signals.add_input(name + ".temperature", 0, 200, 25)),
      trip_(site.signals.add_input(name + ".trip", 0, 0xFFFF)) {
  set_word(kStoredFullScale, kCentiamps, true);
  set_word(kStoredBaudRate, static_cast<unsigned>(settings.baud_index), true);
  trip_.listen([this] { refresh(); });
}

unsigned AmplifierRemote::word(std::uint16_t address) {
  return memory().read(address, false) | unsigned{memory().read(address + 1, false)} << 8;
}

void AmplifierRemote::set_word(std::uint16_t address, unsigned value, bool eeprom) {
  memory().write(address, eeprom, static_cast<std::uint8_t>(value));
  memory().write(address + 1, eeprom, static_cast<std::uint8_t>(value >> 8));
}

void AmplifierRemote::on_power_up() {
  const std::uint32_t unit = memory().spec().settings.unit;
  latched_ = 0;
  clearing_ = false;
  set_word(kRevision, 14);
  set_word(kUnitNumberLow, unit & 0xFFFF);
  set_word(kUnitNumberHigh, unit >> 16);
  set_word(kFullScale, memory().read(kStoredFullScale, true) |
                           unsigned{memory().read(kStoredFullScale + 1, true)} << 8);
}

void AmplifierRemote::on_write() {
  if (word(kClearFaults) != 0 && !clearing_) {
    clearing_ = true;
    latched_ = 0;
    clear_faults();
  }
  if (const unsigned periods = word(kWatchdogPeriods); periods != 0)
    memory().set(memory().index_of("WatchDogTime"), periods / kPwmPeriodsPerMs + 1);
}

// Any fault stops the current loop, until the host enables it again.
std::uint8_t AmplifierRemote::check_hardware() {
  latched_ |= static_cast<unsigned>(trip_.get());
  if (latched_ != 0 || faults() != 0) set_word(kEnableLoop, 0);
  return 0;
}

bool AmplifierRemote::loop_runs() { return word(kEnableLoop) != 0 && faults() == 0; }

void AmplifierRemote::sample_inputs() {
  if (clearing_ && !clearing_faults()) {
    clearing_ = false;
    set_word(kClearFaults, 0);
  }
  const unsigned all_faults = latched_ | (faults() & kWatchdog);
  set_word(kFaults, all_faults);
  set_word(kLoopRuns, loop_runs() ? 0xFFFF : 0);
  const auto& items = memory().spec().items;
  memory().set(kStatusWord, loop_runs() ? kLoopOnBit : 0);
  memory().set(kFaultWord, all_faults);
  memory().set(kBusVoltage, items[kBusVoltage].encode(bus_voltage_.get()));
  memory().set(kTemperature, items[kTemperature].encode(temperature_.get()));
}

void AmplifierRemote::drive_outputs() {
  const auto& items = memory().spec().items;
  const double full_scale = loop_runs() ? word(kFullScale) / 100.0 : 0;
  angle_.set(items[kAngle].decode(applied(kAngle)));
  current_.set(full_scale * items[kCurrent].decode(applied(kCurrent)));
  running_.set_on(loop_runs());
}

IsolatedIoRemote::IsolatedIoRemote(const RemoteSite& site, const RemoteSettings& settings,
                                   const std::string& name)
    : LbpRemote(site, isolated_io_spec(settings)) {
  for (std::size_t i = 0; i < inputs_.size(); ++i) {
    inputs_[i] = &site.signals.add_input(fmt::format("{}.input{}", name, i));
    outputs_[i] = &site.signals.add_output(fmt::format("{}.output{}", name, i));
  }
  for (std::size_t i = 0; i < analog_.size(); ++i)
    analog_[i] = &site.signals.add_input(fmt::format("{}.analog{}", name, i), 0, 3.3);
}

void IsolatedIoRemote::on_write() {
  if ((memory().get(kControlByte) & kIsolatedIoWatchdogBit) != 0) clear_faults();
  memory().set(kControlByte, 0);
}

void IsolatedIoRemote::sample_inputs() {
  std::uint64_t levels = 0;
  for (std::size_t i = 0; i < inputs_.size(); ++i) levels |= std::uint64_t{inputs_[i]->on()} << i;
  memory().set(kInputBits, levels);
  memory().set(kStatusByte, (faults() & kWatchdog) != 0 ? kIsolatedIoWatchdogBit : 0);
  for (std::size_t i = 0; i < analog_.size(); ++i)
    memory().set(kAnalog0 + i, memory().spec().items[kAnalog0 + i].encode(analog_[i]->get()));
}

void IsolatedIoRemote::drive_outputs() {
  for (std::size_t i = 0; i < outputs_.size(); ++i)
    outputs_[i]->set_on((applied(kOutputBits) >> i & 1U) != 0);
}

}  // namespace fieldloom::sim
