#include "models/lbp_remote.hpp"

#include <algorithm>
#include <utility>

namespace fieldloom::sim {
namespace {

constexpr int kSetupBaud = 115'200;
constexpr int kSoftwareRevision = 14;
constexpr std::chrono::milliseconds kEepromWriteTime{3};

RemoteSpec with_standard_items(RemoteSpec spec) {
  std::ranges::copy(LbpRemote::standard_items(spec), std::back_inserter(spec.items));
  return spec;
}

}  // namespace

std::vector<ItemSpec> LbpRemote::standard_items(const RemoteSpec& spec) {
  using enum DataType;
  constexpr auto kWritable = DataDirection::both;
  const auto raw = [](int value) { return static_cast<std::uint64_t>(value); };
  // LinuxCNC makes no HAL parameter of a bit field, and a real 7I77 shows none for the last three.
  return {
      {.name = "SwRevision", .bits = 16, .type = unsigned_number, .initial = kSoftwareRevision},
      {.name = "NVBaudRate",
       .bits = 16,
       .type = nonvolatile_unsigned,
       .direction = kWritable,
       .initial = raw(spec.settings.baud_index),
       .listed = spec.lists_baud_rate},
      {.name = "NVUnitNumber",
       .bits = 32,
       .type = nonvolatile_unsigned,
       .direction = kWritable,
       .initial = spec.settings.unit},
      {.name = "NVWatchDogTimeout",
       .bits = 16,
       .type = nonvolatile_unsigned,
       .direction = kWritable,
       .unit = "ms",
       .initial = raw(spec.settings.watchdog_ms)},
      {.name = "UnitNumber", .bits = 32, .direction = kWritable, .loaded_from = "NVUnitNumber"},
      {.name = "WatchDogTime",
       .bits = 16,
       .direction = kWritable,
       .unit = "ms",
       .loaded_from = "NVWatchDogTimeout"},
      {.name = "Fault", .bits = 16},
  };
}

LbpRemote::LbpRemote(const RemoteSite& site, RemoteSpec spec)
    : cable_(site.cable),
      memory_(with_standard_items(std::move(spec))),
      flash_(site.signals.add_output(site.prefix + "flash_sum")),
      processor_(memory_, flash_, *this),
      power_(site.signals.add_input(site.prefix + "power", 0, 1, 1)),
      setup_jumper_(site.signals.add_input(site.prefix + "setup_jumper", 0, 1,
                                           memory_.spec().settings.setup_jumper ? 1 : 0)),
      clock_error_(site.signals.add_input(site.prefix + "clock_error_percent", -50, 50)),
      forced_faults_(site.signals.add_input(site.prefix + "forced_faults", 0, 255)),
      shown_faults_(site.signals.add_output(site.prefix + "faults")),
      leds_(site.signals.add_output(site.prefix + "leds")),
      watchdog_(site.scheduler,
                [this] {
                  processor_.flag(LbpProcessor::kWatchdogTimeout);
                  faults_ |= kWatchdog;
                  refresh();
                }),
      clear_timer_(site.scheduler,
                   [this] {
                     faults_ = 0;
                     refresh();
                   }),
      watchdog_item_(memory_.index_of("WatchDogTime")),
      fault_item_(memory_.index_of("Fault")),
      applied_(memory_.spec().items.size()) {
  cable_.on_receive([this](const Character& character) { receive(character); });
  power_.listen([this] { power_.on() ? power_up() : power_down(); });
  clock_error_.listen([this] { update_bit_time(); });
  forced_faults_.listen([this] { refresh(); });
}

void LbpRemote::power_up() {
  memory_.power_up();
  processor_.reset();
  if (setup_jumper_.on()) processor_.enter_setup_mode();
  if (!flash_.is_whole()) processor_.stay_in_boot_loader();
  const std::uint64_t index = memory_.get(memory_.index_of("NVBaudRate"));
  baud_ = setup_jumper_.on() || index >= kBaudRates.size() ? kSetupBaud : kBaudRates[index];
  update_bit_time();
  watchdog_.stop();
  clear_timer_.stop();
  faults_ = kWatchdog;
  leds_.set(0);
  on_power_up();
  select_mode(0);
}

void LbpRemote::power_down() {
  cable_.abort();
  watchdog_.stop();
  clear_timer_.stop();
  faults_ = kWatchdog;
  refresh();
}

Time LbpRemote::own_time(Time nominal) const {
  return from_seconds(to_seconds(nominal) / (1 + clock_error_.get() / 100));
}

void LbpRemote::update_bit_time() {
  bit_time_ = own_time(from_seconds(1.0 / baud_));
  cable_.set_bit_time(bit_time_);
}

void LbpRemote::receive(const Character& character) {
  if (!power_.on() || watchdog_.now() < deaf_until_) return;
  const Time since = watchdog_.now() - std::exchange(last_character_, watchdog_.now());
  if (!character.stop_bit) return processor_.take_noise();
  const auto reply =
      processor_.take(character.value, to_seconds(since) / to_seconds(bit_time_) - 10);
  if (!reply) return;

  deaf_until_ = watchdog_.now() + reply->deaf;
  // The command arrived in the middle of its last stop bit.
  cable_.send(reply->frame, bit_time_ / 2 + memory_.spec().settings.reply_delay +
                                (reply->wrote_eeprom ? Time(kEepromWriteTime) : Time(0)));
  const std::chrono::milliseconds timeout(memory_.get(watchdog_item_));
  watchdog_.start_at(timeout.count() == 0 ? kNever : watchdog_.now() + own_time(timeout));
  if (reply->resets) power_up();
}

void LbpRemote::select_mode(std::uint8_t mode) {
  illegal_mode_ = mode >= memory_.spec().modes.size();
  mode_ = illegal_mode_ ? 0 : mode;
  on_mode_change();
  refresh();
}

void LbpRemote::before_read() {
  sample_inputs();
  memory_.set(fault_item_, faults_);
}

void LbpRemote::after_write() {
  on_write();
  // The manual turns outputs on after only "WPD WATCHDOGTIME 0".
  if (memory_.get(watchdog_item_) == 0) faults_ &= static_cast<std::uint8_t>(~kWatchdog);
  if (faults_ == 0) {
    for (std::size_t i = 0; i < applied_.size(); ++i) {
      if (memory_.spec().items[i].modes != 0) applied_[i] = memory_.get(i);
    }
    live_ = true;
  }
  refresh();
}

void LbpRemote::refresh() {
  faults_ |= static_cast<std::uint8_t>(check_hardware() | static_cast<int>(forced_faults_.get()) |
                                       (illegal_mode_ ? kIllegalMode : 0));
  // The faults of one driver turn off only its outputs; the others keep their state.
  if ((faults_ & ~(kOverCurrent | kOverTemperature)) != 0) {
    std::ranges::fill(applied_, 0);
    live_ = false;
  }
  shown_faults_.set(power_.on() ? faults_ : 0);
  drive_outputs();
}

}  // namespace fieldloom::sim
