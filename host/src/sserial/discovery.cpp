#include "sserial/discovery.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <map>

#include "fail.hpp"
#include "hostmot2/registers.hpp"
#include "sserial/older_remotes.hpp"
#include "sserial/slot.hpp"

namespace fieldloom::detail {
namespace {

constexpr std::size_t kMaxEntries = 256;
constexpr std::size_t kMaxText = 63;
constexpr std::uint64_t kDataRecord = 0xA0;
constexpr std::uint64_t kModeRecord = 0xB0;

/// The remote's memory. Unless it is `exact`, it is fetched eight bytes at a time, which may reach
/// past the end of a table.
class Memory {
 public:
  Memory(LbpChannel& channel, bool exact) : channel_(channel), exact_(exact) {}

  std::uint64_t number(std::uint32_t address, std::uint32_t bytes) {
    std::uint64_t value = 0;
    for (std::uint32_t i = 0; i < bytes; ++i) value |= std::uint64_t{byte(address + i)} << (8 * i);
    return value;
  }

  double real(std::uint32_t address) {
    return std::bit_cast<float>(static_cast<std::uint32_t>(number(address, 4)));
  }

  /// Moves `address` past the text's NUL.
  std::string text(std::uint32_t& address) {
    const std::uint32_t start = address;
    std::string result;
    while (const std::uint8_t letter = byte(address++)) {
      if (result.size() == kMaxText) {
        fail("malformed descriptor: the text at 0x{:04X} does not end within {} bytes", start,
             kMaxText);
      }
      result += static_cast<char>(letter);
    }
    return printable(result);
  }

 private:
  std::uint8_t byte(std::uint32_t address) {
    if (address > 0xFFFF) fail("malformed descriptor table: it runs past address 0xFFFF");
    const auto at = static_cast<std::uint16_t>(address);
    if (!bytes_.contains(at) && !exact_ && at <= 0xFFF8) {
      // Many remotes are silent for that, and each silence takes 50 ms, so one is enough.
      const auto block = channel_.attempt(LbpCommand::read(at, 8));
      exact_ = !block;
      for (std::uint32_t i = 0; block && i < 8; ++i)
        bytes_[address + i] = static_cast<std::uint8_t>(*block >> (8 * i));
    }
    if (!bytes_.contains(at))
      bytes_[at] = static_cast<std::uint8_t>(channel_.transfer(LbpCommand::read_and_advance(at)));
    return bytes_[at];
  }

  LbpChannel& channel_;
  bool exact_;
  std::map<std::uint32_t, std::uint8_t> bytes_;
};

std::vector<std::uint32_t> read_entries(Memory& memory, const char* table, std::uint32_t start) {
  std::vector<std::uint32_t> entries;
  for (std::uint32_t at = start; start != 0; at += 2) {
    const auto entry = static_cast<std::uint32_t>(memory.number(at, 2));
    if (entry == 0) break;
    if (entry >= start && entry < at + 2) {
      fail("malformed {}: entry {} loops back into the table", table, entries.size());
    }
    if (entries.size() == kMaxEntries) {
      fail("malformed {}: it does not end within {} entries", table, kMaxEntries);
    }
    entries.push_back(entry);
  }
  return entries;
}

Field read_field(Memory& memory, std::uint32_t at) {
  Field field;
  field.bits = static_cast<int>(memory.number(at + 1, 1));
  field.type = static_cast<Field::Type>(memory.number(at + 2, 1));
  const std::uint64_t direction = memory.number(at + 3, 1);
  field.direction = static_cast<Field::Direction>(direction);
  field.min = memory.real(at + 4);
  field.max = memory.real(at + 8);
  field.address = static_cast<std::uint16_t>(memory.number(at + 12, 2));
  std::uint32_t text = at + 14;
  field.unit = memory.text(text);
  field.name = memory.text(text);
  // An endless range is none, and so is one that is not a number. Only a float can have one end.
  const bool floating = is_floating(field.type);
  if (std::isnan(field.min) || std::isnan(field.max) ||
      (std::isinf(field.min) && std::isinf(field.max)) ||
      (!floating && (std::isinf(field.min) || std::isinf(field.max)))) {
    field.min = field.max = 0;
  }
  return field;
}

bool is_well_formed(const Field& field) {
  using enum Field::Direction;
  return field.bits != 0 &&
         (field.direction == input || field.direction == both || field.direction == output);
}

void check_process_field(const Field& field, std::uint32_t at) {
  using Type = Field::Type;
  if (!is_well_formed(field)) {
    fail("malformed descriptor '{}' at 0x{:04X}: {} bits, direction 0x{:02X}", field.name, at,
         field.bits, static_cast<int>(field.direction));
  }
  const bool scaled = field.type >= Type::unsigned_number && field.type <= Type::nonvolatile_signed;
  if (((scaled || field.type == Type::encoder) && field.bits > 64) ||
      (is_floating(field.type) && field.bits != 32 && field.bits != 64)) {
    fail("malformed descriptor '{}' at 0x{:04X}: a number of this type cannot have {} bits",
         field.name, at, field.bits);
  }
}

bool lists(const std::vector<Field>& fields, const Field& field) {
  return std::ranges::any_of(fields, [&](const Field& other) {
    return other.address == field.address && other.name == field.name;
  });
}

/// In bits.
Sizes sizes_of(const std::vector<Field>& fields) {
  Sizes bits;
  for (const Field& field : fields) {
    if (field.direction != Field::Direction::output) bits.input += field.bits;
    if (field.direction != Field::Direction::input) bits.output += field.bits;
  }
  return bits;
}

void check_fit(const std::vector<Field>& fields, Sizes room) {
  const Sizes bits = sizes_of(fields);
  if (bits.input > 8 * room.input || bits.output > 8 * room.output) {
    fail("oversize PTOC: it lists {} bits in and {} out, but there is room for {} and {}",
         bits.input, bits.output, 8 * room.input, 8 * room.output);
  }
}

bool fills_its_bytes(const std::vector<Field>& fields, const std::optional<Sizes>& sizes) {
  const Sizes bits = sizes_of(fields);
  return sizes && (bits.input + 7) / 8 == sizes->input && (bits.output + 7) / 8 == sizes->output;
}

// A GTOC lists every mode, and a PTOC only those in force.
void take_mode(Memory& memory, std::uint32_t at, std::optional<std::uint8_t> wanted,
               Tables& tables) {
  const bool software = memory.number(at + 2, 1) != 0;
  std::string& name = software ? tables.software_mode : tables.hardware_mode;
  if (wanted && (!name.empty() || (software && memory.number(at + 1, 1) != *wanted))) return;
  std::uint32_t text = at + 4;
  name = memory.text(text);
}

void read_process_data(Memory& memory, const Identity& identity, Tables& tables) {
  std::optional<std::uint32_t> unknown;
  for (const std::uint32_t at : read_entries(memory, "PTOC", identity.pointers & 0xFFFF)) {
    const std::uint64_t record = memory.number(at, 1);
    if (record == kModeRecord) take_mode(memory, at, std::nullopt, tables);
    if (record != kModeRecord && record != kDataRecord) unknown = at;
    if (record != kDataRecord) continue;
    const Field field = read_field(memory, at);
    check_process_field(field, at);
    const bool repeated = std::ranges::any_of(tables.process_data, [&](const Field& other) {
      return other.direction == field.direction && other.name == field.name;
    });
    if (repeated && field.type != Field::Type::pad) {
      fail("malformed PTOC: it loops, listing '{}' twice", field.name);
    }
    tables.process_data.push_back(field);
  }
  // If that record stood for a field, those after it would be in the wrong places.
  if (unknown && !fills_its_bytes(tables.process_data, identity.sizes)) {
    fail("malformed PTOC: the record at 0x{:04X} has the unknown type 0x{:02X}", *unknown,
         memory.number(*unknown, 1));
  }
  check_fit(tables.process_data, {identity.most_bytes, identity.most_bytes});
  if (identity.sizes) check_fit(tables.process_data, *identity.sizes);
}

void read_parameters(Memory& memory, const Identity& identity, Tables& tables) {
  for (const std::uint32_t at : read_entries(memory, "GTOC", identity.pointers >> 16)) {
    const std::uint64_t record = memory.number(at, 1);
    if (record == kModeRecord) take_mode(memory, at, identity.mode, tables);
    if (record == kDataRecord) tables.parameters.push_back(read_field(memory, at));
  }
  // Its manual says that a 7I77 keeps its process data at the listed addresses. Others may not.
  for (const Field& field : tables.process_data) {
    if (identity.name == "7I77" && !lists(tables.parameters, field))
      tables.parameters.push_back(field);
  }
  std::erase_if(tables.parameters, [](const Field& field) {
    return field.type == Field::Type::pad || !is_well_formed(field);
  });
}

Tables read_both(LbpChannel& channel, const Identity& identity, bool exact) {
  Memory memory(channel, exact);
  Tables tables;
  read_process_data(memory, identity, tables);
  read_parameters(memory, identity, tables);
  return tables;
}

}  // namespace

Tables read_tables(LbpChannel& channel, const Identity& identity) {
  // A program that ended in mid-access may have left the remote on its EEPROM. One that has none
  // may not answer.
  if (!channel.attempt(LbpCommand::select_eeprom(false)))
    channel.attempt(LbpCommand::select_eeprom(false));
  if (identity.pointers == 0 && is_older_remote(identity.name))
    return older_remote_tables(channel, identity.name);

  // A read past the end of a table may also bring nonsense, so any doubt is settled byte by byte.
  try {
    Tables tables = read_both(channel, identity, false);
    if (!identity.sizes || fills_its_bytes(tables.process_data, identity.sizes)) return tables;
  } catch (const BoardError&) {
    throw;
  } catch (const Error&) {
    return read_both(channel, identity, true);
  }
  return read_both(channel, identity, true);
}

}  // namespace fieldloom::detail
