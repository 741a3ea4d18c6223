#include "models/lbp_processor.hpp"

namespace fieldloom::sim {
namespace {

enum HeaderKind { kInvalid, kData, kRpc, kLocal };
enum HeaderBit : std::uint8_t {
  kAddressed = 0x04,
  kIncrement = 0x08,
  kStoredData = 0x10,
  kWrite = 0x20
};
enum SpecialRpc : std::uint8_t { kDiscovery = 0xBB, kUnitNumber = 0xBC, kProcessData = 0xBD };

constexpr std::uint8_t kResetParser = 0xFF;
constexpr std::uint8_t kSelectMode = 0xE6;
constexpr std::uint8_t kSelectMemory = 0xEC;
constexpr std::uint8_t kFlashMemory = 2;
constexpr std::uint8_t kCookie = 0x5A;
constexpr std::uint8_t kLbpVersion = 2;

HeaderKind kind_of(std::uint8_t header) { return static_cast<HeaderKind>(header >> 6); }
bool has(std::uint8_t header, HeaderBit bit) { return (header & bit) != 0; }
std::size_t data_size(std::uint8_t header) { return std::size_t{1} << (header & 3U); }
std::size_t address_size(std::uint8_t header) { return has(header, kAddressed) ? 2 : 0; }
std::size_t write_size(std::uint8_t header) { return has(header, kWrite) ? data_size(header) : 0; }

/// X^8 + X^5 + X^4 + 1, as the shift register of a 1-Wire device computes it.
std::uint8_t crc_of(std::span<const std::uint8_t> bytes) {
  unsigned crc = 0;
  for (const unsigned byte : bytes) {
    for (unsigned bit = 0; bit < 8; ++bit) {
      const unsigned feedback = (crc ^ byte >> bit) & 1U;
      crc = crc >> 1 ^ feedback << 7 ^ feedback << 3 ^ feedback << 2;
    }
  }
  return static_cast<std::uint8_t>(crc);
}

}  // namespace

LbpProcessor::LbpProcessor(RemoteMemory& memory, RemoteFlash& flash, LbpDevice& device)
    : memory_(memory), flash_(flash), device_(device) {
  command_.reserve(kBufferSize);
  frame_.reserve(kBufferSize);
}

void LbpProcessor::reset() {
  state_ = {};
  command_.clear();
}

std::optional<LbpProcessor::Reply> LbpProcessor::take(std::uint8_t byte, double idle_bits) {
  if (idle_bits > state_.timeout_bits + 0.5) {
    if (!command_.empty() && !state_.discarding) flag(kCommandTimeout);
    command_.clear();
    state_.discarding = false;
  }
  if (state_.discarding) return std::nullopt;

  command_.push_back(byte);
  const std::uint8_t header = command_[0];
  const std::size_t size = 1 + operand_bytes(header) + 1;
  if (size > kBufferSize) flag(kBufferOverflow);
  state_.discarding = kind_of(header) == kInvalid || size > kBufferSize;
  if (state_.discarding || command_.size() < size) return std::nullopt;

  if (crc_of(command_) != 0) {
    flag(kCrcError);
    ++state_.crc_errors;
    command_.clear();
    return std::nullopt;
  }

  frame_.clear();
  reply_ = {};
  Source wire{command_, 1};
  silent_ = false;
  if (ignores(header)) {
    silent_ = true;
  } else if (kind_of(header) == kData) {
    run_data_command(header, wire, wire);
  } else if (kind_of(header) == kRpc) {
    run_rpc(header, wire);
  } else if (!has(header, kWrite)) {
    answer(read_local(header), 1);
  } else if (header != kResetParser) {
    write_local(header, wire.next());
  }
  command_.clear();
  frame_.push_back(crc_of(frame_));
  if (!silent_) reply_.frame = frame_;
  return reply_;
}

bool LbpProcessor::ignores(std::uint8_t header) const {
  const RemoteSpec& spec = memory_.spec();
  return (state_.boot_loader && kind_of(header) == kRpc) ||
         (spec.is_older && (header == kDiscovery || header == kSelectMode)) ||
         (spec.habits.no_eeprom && header == kSelectMemory);
}

LbpProcessor::Source LbpProcessor::stored_rpc(std::uint8_t header) const {
  return {state_.rpcs, (header & 0x3FU) * kRpcPitch};
}

std::size_t LbpProcessor::process_bytes(bool inputs) const {
  std::size_t bits = 0;
  for (const ItemSpec& item : memory_.spec().items) {
    if (item.in_mode(device_.mode()) && (inputs ? item.is_input() : item.is_output())) {
      bits += static_cast<std::size_t>(item.bits);
    }
  }
  return (bits + 7) / 8;
}

std::size_t LbpProcessor::operand_bytes(std::uint8_t header) const {
  if (kind_of(header) == kData) return address_size(header) + write_size(header);
  if (kind_of(header) == kLocal) return has(header, kWrite) && header != kResetParser ? 1 : 0;
  if (header == kProcessData) return process_bytes(false);
  if (kind_of(header) == kInvalid || header == kDiscovery || header == kUnitNumber) return 0;

  std::size_t from_wire = 0;
  Source list = stored_rpc(header);
  for (std::uint8_t stored = list.next(); kind_of(stored) == kData; stored = list.next()) {
    list.at += address_size(stored);
    (has(stored, kStoredData) ? list.at : from_wire) += write_size(stored);
  }
  return from_wire;
}

void LbpProcessor::answer(std::uint64_t value, std::size_t bytes) {
  for (std::size_t i = 0; i < bytes; ++i)
    frame_.push_back(static_cast<std::uint8_t>(value >> (8 * i)));
}

void LbpProcessor::run_data_command(std::uint8_t header, Source& operands, Source& data) {
  if (has(header, kAddressed)) {
    const std::uint8_t low = operands.next();
    state_.address = static_cast<std::uint16_t>(operands.next() << 8 | low);
  }
  const bool eeprom = state_.nonvolatile_access != 0;
  const bool flash = state_.nonvolatile_access == kFlashMemory && state_.setup_mode;
  const RemoteHabits& habits = memory_.spec().habits;
  if (has(header, kWrite) && habits.silent_writes) silent_ = true;
  if (!has(header, kWrite)) device_.before_read();

  for (std::size_t i = 0; i < data_size(header); ++i) {
    const auto address = static_cast<std::uint16_t>(state_.address + i);
    const bool in_rpcs = state_.rpc_access && address < kRpcSize;
    if (flash && has(header, kWrite)) {
      reply_.deaf += flash_.write(address, data.next());
    } else if (flash) {
      answer(RemoteFlash::read(address), 1);
    } else if (!has(header, kWrite)) {
      if (habits.strict_reads && !memory_.exists(address)) silent_ = true;
      answer(in_rpcs ? state_.rpcs[address] : memory_.read(address, eeprom), 1);
    } else if (in_rpcs) {
      state_.rpcs[address] = data.next();
    } else if (memory_.write(address, eeprom, data.next())) {
      reply_.wrote_eeprom = reply_.wrote_eeprom || eeprom;
    } else {
      flag(kInvalidWrite);
    }
  }

  if (has(header, kWrite)) device_.after_write();
  if (has(header, kIncrement)) {
    state_.address = static_cast<std::uint16_t>(state_.address + data_size(header));
  }
}

void LbpProcessor::run_rpc(std::uint8_t header, Source& wire) {
  if (header == kUnitNumber) return answer(memory_.get(memory_.index_of("UnitNumber")), 4);
  if (header == kProcessData) return run_process_data(wire);
  if (header == kDiscovery) {
    answer(1 + process_bytes(true), 1);
    answer(process_bytes(false), 1);
    answer(memory_.ptoc(device_.mode()), 2);
    return answer(memory_.gtoc(), 2);
  }
  Source list = stored_rpc(header);
  for (std::uint8_t stored = list.next(); kind_of(stored) == kData; stored = list.next()) {
    run_data_command(stored, list, has(stored, kStoredData) ? list : wire);
  }
}

void LbpProcessor::run_process_data(Source& wire) {
  const auto& items = memory_.spec().items;
  const unsigned mode = device_.mode();

  unsigned position = 0;
  unsigned byte = 0;
  for (std::size_t i = 0; i < items.size(); ++i) {
    if (!items[i].in_mode(mode) || !items[i].is_output()) continue;
    std::uint64_t raw = 0;
    for (int bit = 0; bit < items[i].bits; ++bit, ++position) {
      if (position % 8 == 0) byte = wire.next();
      raw |= std::uint64_t{byte >> position % 8 & 1U} << bit;
    }
    memory_.set(i, raw);
  }
  device_.after_write();

  device_.before_read();
  if (!memory_.spec().is_older) answer(device_.faults(), 1);
  position = 0;
  for (std::size_t i = 0; i < items.size(); ++i) {
    if (!items[i].in_mode(mode) || !items[i].is_input()) continue;
    const std::uint64_t raw = memory_.get(i);
    for (int bit = 0; bit < items[i].bits; ++bit, ++position) {
      if (position % 8 == 0) frame_.push_back(0);
      frame_.back() |= static_cast<std::uint8_t>((raw >> bit & 1U) << position % 8);
    }
  }
}

std::uint8_t LbpProcessor::read_local(std::uint8_t header) {
  const auto byte = [](auto value) { return static_cast<std::uint8_t>(value); };
  switch (header) {
    case 0xC0:
    case 0xDB:
      return state_.unit_id;
    case 0xC1:
      return state_.status;
    case 0xC2:
      return 1;  // the CRC is always on
    case 0xC3:
      return state_.crc_errors;
    case 0xC6:
      return byte(device_.mode());
    case 0xC7:
      return device_.clearing_faults() ? 0xFF : 0x00;
    case 0xCA:
      return byte(state_.rpc_access);
    case 0xCB:
      return state_.timeout_bits;
    case 0xCC:
      return state_.nonvolatile_access;
    case 0xD0:
    case 0xD1:
    case 0xD2:
    case 0xD3:
      return byte(memory_.spec().name[header & 3U]);
    case 0xD5:
      return byte(memory_.get(memory_.index_of("SwRevision")));
    case 0xD7:
      return device_.faults();
    case 0xD8:
      return byte(state_.address);
    case 0xD9:
      return byte(state_.address >> 8);
    case 0xDA:
      return kLbpVersion;
    case 0xDC:
      return kRpcPitch;
    case 0xDD:
      return byte(kRpcSize);
    case 0xDE:
      return byte(kRpcSize >> 8);
    case 0xDF:
      return kCookie;
    default:
      return 0;  // reserved, or the hardware mode
  }
}

void LbpProcessor::write_local(std::uint8_t header, std::uint8_t value) {
  switch (header) {
    case 0xE1:
      state_.status = value;
      break;
    case 0xE3:
      state_.crc_errors = value;
      break;
    case 0xE6:
      device_.select_mode(value);
      break;
    case 0xE7:
      if (value != 0) device_.clear_faults();
      break;
    case 0xEA:
      state_.rpc_access = value != 0;
      break;
    case 0xEB:
      if (!state_.setup_mode) state_.timeout_bits = value;
      break;
    case 0xEC:
      state_.nonvolatile_access = value;
      break;
    case 0xF7:
      device_.show_leds(value);
      break;
    case 0xF8:
      state_.address = static_cast<std::uint16_t>((state_.address & 0xFF00) | value);
      break;
    case 0xF9:
      state_.address = static_cast<std::uint16_t>((state_.address & 0x00FF) | value << 8);
      break;
    case 0xFA:
      state_.address = static_cast<std::uint16_t>(state_.address + value);
      break;
    case 0xFD:
      state_.unit_id = value;
      break;
    case 0xFE:
      reply_.resets = value == kCookie;
      break;
    default:
      break;  // reserved, or the CRC switch
  }
}

}  // namespace fieldloom::sim
