#include "models/remote_memory.hpp"

#include <algorithm>
#include <bit>

namespace fieldloom::sim {
namespace {

// Item n is at the same address in either space, so no two items share one.
constexpr std::size_t kItems = 0x0100;
constexpr std::size_t kItemSize = 8;
constexpr std::size_t kRom = 0x1000;
constexpr std::size_t kPtocPitch = 0x0100;
constexpr std::size_t kGtoc = 0x2000;
constexpr std::size_t kDescriptors = 0x2200;
constexpr std::size_t kNeverUpdated = 0x00F8;
constexpr std::size_t kEepromSize = 0x0800;

std::size_t address_of(std::size_t item) { return kItems + kItemSize * item; }

/// Writes at a rising address.
struct Cursor {
  std::vector<std::uint8_t>& memory;
  std::size_t at;

  void number(std::uint64_t value, std::size_t bytes) {
    for (std::size_t i = 0; i < bytes; ++i)
      memory.at(at++) = static_cast<std::uint8_t>(value >> (8 * i));
  }
  void real(double value) { number(std::bit_cast<std::uint32_t>(static_cast<float>(value)), 4); }
  void text(std::string_view letters) {
    for (const char letter : letters) number(static_cast<std::uint8_t>(letter), 1);
    number(0, 1);
  }
};

}  // namespace

RemoteMemory::RemoteMemory(RemoteSpec spec)
    : spec_(std::move(spec)), main_(0x1'0000), eeprom_(kEepromSize) {
  build_tables();
  for (std::size_t i = 0; i < spec_.items.size(); ++i) set(i, spec_.items[i].initial);
}

std::uint16_t RemoteMemory::gtoc() const {
  return static_cast<std::uint16_t>(kGtoc + (spec_.habits.odd_addresses ? 3 : 0));
}

std::uint16_t RemoteMemory::ptoc(unsigned mode) const {
  return static_cast<std::uint16_t>(kRom + kPtocPitch * mode +
                                    (spec_.habits.odd_addresses ? 3 : 0));
}

bool RemoteMemory::exists(std::uint16_t address) const {
  return address < kRom || std::ranges::any_of(tables_, [&](const auto& table) {
           return address >= table.first && address < table.second;
         });
}

void RemoteMemory::build_tables() {
  const RemoteHabits& habits = spec_.habits;
  const std::size_t first_record = kDescriptors + (habits.odd_addresses ? 1 : 0);
  Cursor records{main_, first_record};
  Cursor global{main_, gtoc()};
  const auto add_mode = [&](std::size_t index, int type, std::string_view name) {
    const std::size_t start = records.at;
    records.number(0xB0 | index << 8 | static_cast<std::size_t>(type) << 16, 4);
    records.text(name);
    global.number(start, 2);
    return start;
  };

  std::vector<std::size_t> starts;
  for (std::size_t i = 0; i < spec_.items.size(); ++i) {
    const ItemSpec& item = spec_.items[i];
    starts.push_back(records.at);
    const bool stale = habits.stale_addresses && item.modes != 0;
    if (item.listed && !stale && !(habits.no_eeprom && item.nonvolatile()))
      global.number(records.at, 2);
    records.number(0xA0, 1);
    records.number(static_cast<std::uint64_t>(item.bits), 1);
    records.number(static_cast<std::uint64_t>(item.type), 1);
    records.number(static_cast<std::uint64_t>(item.direction), 1);
    records.real(item.min);
    records.real(item.max);
    records.number(stale ? kNeverUpdated : address_of(i), 2);
    records.text(item.unit);
    records.text(item.name);
  }

  const std::size_t hardware_mode = add_mode(0, 0, "standard");
  for (unsigned mode = 0; mode < spec_.modes.size(); ++mode) {
    Cursor table{main_, ptoc(mode)};
    for (std::size_t i = 0; i < spec_.items.size(); ++i) {
      if (spec_.items[i].in_mode(mode)) table.number(starts[i], 2);
    }
    const std::size_t software_mode = add_mode(mode, 1, spec_.modes[mode]);
    if (!habits.modes_only_in_gtoc) {
      table.number(hardware_mode, 2);
      table.number(software_mode, 2);
    }
    tables_.emplace_back(ptoc(mode), table.at + 2);
  }
  tables_.emplace_back(gtoc(), global.at + 2);
  tables_.emplace_back(first_record, records.at);
}

std::size_t RemoteMemory::index_of(std::string_view name) const {
  return static_cast<std::size_t>(std::ranges::find(spec_.items, name, &ItemSpec::name) -
                                  spec_.items.begin());
}

std::uint64_t RemoteMemory::get(std::size_t item) const {
  const ItemSpec& described = spec_.items.at(item);
  const auto& space = described.nonvolatile() ? eeprom_ : main_;
  std::uint64_t raw = 0;
  for (std::size_t i = kItemSize; i-- > 0;) raw = raw << 8 | space[address_of(item) + i];
  return raw & ~std::uint64_t{0} >> (64 - described.bits);
}

void RemoteMemory::set(std::size_t item, std::uint64_t raw) {
  const ItemSpec& described = spec_.items.at(item);
  Cursor{described.nonvolatile() ? eeprom_ : main_, address_of(item)}.number(
      raw & ~std::uint64_t{0} >> (64 - described.bits), kItemSize);
}

void RemoteMemory::power_up() {
  std::fill_n(main_.begin(), kRom, 0);
  for (std::size_t i = 0; i < spec_.items.size(); ++i) {
    const ItemSpec& item = spec_.items[i];
    if (item.nonvolatile()) continue;
    set(i, item.loaded_from.empty() ? item.initial : get(index_of(item.loaded_from)));
  }
}

std::uint8_t RemoteMemory::read(std::uint16_t address, bool eeprom) const {
  if (!eeprom) return main_[address];
  return address < kEepromSize ? eeprom_[address] : 0xFF;
}

bool RemoteMemory::write(std::uint16_t address, bool eeprom, std::uint8_t value) {
  if (address >= (eeprom ? kEepromSize : kRom)) return false;
  if (address >= kItems && address < address_of(spec_.items.size())) {
    const ItemSpec& item = spec_.items[(address - kItems) / kItemSize];
    if (item.nonvolatile() == eeprom && !item.is_output()) return false;
  }
  (eeprom ? eeprom_ : main_)[address] = value;
  return true;
}

void RemoteMemory::patch(std::uint16_t address, const std::vector<std::uint8_t>& bytes) {
  Cursor cursor{main_, address};
  for (const std::uint8_t byte : bytes) cursor.number(byte, 1);
}

}  // namespace fieldloom::sim
