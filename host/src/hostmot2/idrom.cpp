#include "hostmot2/idrom.hpp"

#include <algorithm>

#include "fail.hpp"
#include "modules.hpp"

namespace fieldloom {
namespace detail {
namespace {

constexpr std::uint32_t kCookieAddress = 0x0100;
constexpr std::uint32_t kCookie = 0x55AA'CAFE;
constexpr std::uint64_t kAddressSpace = 0x1'0000;
constexpr std::size_t kMaxModules = 32;
constexpr std::uint32_t kMaxPorts = 8;
constexpr std::uint32_t kMaxPortWidth = 32;
constexpr int kMaxInstances = 64;

enum HeaderWord : std::size_t {
  kType,
  kModulesOffset,
  kPinsOffset,
  kName,
  kPorts = 7,
  kTotalWidth,
  kPortWidth,
  kClockLow,
  kClockHigh,
  kInstanceStride0,
  kRegisterStride0 = 14,
  kHeaderWords = 16,
};

std::vector<std::uint32_t> read_part(Registers& registers, const char* part, std::uint64_t address,
                                     std::size_t words) {
  if (address % 4 != 0 || address + 4 * words > kAddressSpace) {
    fail("malformed IDROM: its {} at 0x{:X} is unaligned or outside the address space", part,
         address);
  }
  return registers.read_block(static_cast<std::uint32_t>(address), words);
}

void check_module(const ModuleInfo& module) {
  const ModuleKind* needs = find_kind(module.tag);
  if (needs == nullptr || needs->registers == 0) return;
  if (module.instances < 1 || module.instances > kMaxInstances ||
      module.registers < needs->registers || module.register_stride < 4 ||
      (needs->packed_instances && module.instance_stride != 4)) {
    fail("malformed IDROM: the {} module has {} instances of {} registers, with strides {} and {}",
         module.name(), module.instances, module.registers, module.instance_stride,
         module.register_stride);
  }
  const std::uint64_t end =
      module.base +
      std::uint64_t{module.register_stride} * static_cast<unsigned>(module.registers - 1) +
      std::uint64_t{module.instance_stride} * static_cast<unsigned>(module.instances);
  if (end > kAddressSpace) {
    fail("malformed IDROM: the {} module reaches past the address space", module.name());
  }
  if (module.clock_hz < 2'000'000 || module.clock_hz > 1'000'000'000) {
    fail("malformed IDROM: the {} module's clock is {} Hz", module.name(), module.clock_hz);
  }
}

ModuleInfo parse_module(std::uint32_t identity, std::uint32_t layout,
                        const std::vector<std::uint32_t>& header) {
  ModuleInfo module;
  module.tag = static_cast<std::uint8_t>(identity);
  module.version = static_cast<int>(identity >> 8 & 0xFF);
  const std::uint32_t clock = identity >> 16 & 0xFF;
  if (clock == 1 || clock == 2) module.clock_hz = header[kClockLow + clock - 1];
  module.instances = static_cast<int>(identity >> 24);
  module.base = layout & 0xFFFF;
  module.registers = static_cast<int>(layout >> 16 & 0xFF);
  module.register_stride = header[kRegisterStride0 + ((layout >> 24 & 0x0F) != 0 ? 1 : 0)];
  module.instance_stride = header[kInstanceStride0 + (layout >> 28 != 0 ? 1 : 0)];
  check_module(module);
  return module;
}

}  // namespace

std::string text_of(std::span<const std::uint32_t> words) {
  std::string text;
  for (const std::uint32_t word : words) {
    for (int i = 0; i < 4; ++i) text += static_cast<char>(word >> (8 * i));
  }
  text.resize(std::min(text.size(), text.find('\0')));
  text.resize(text.find_last_not_of(' ') + 1);
  return printable(text);
}

BoardInfo read_idrom(Registers& registers) {
  const auto cookie = registers.read_block(kCookieAddress, 4);
  if (cookie[0] != kCookie) {
    fail("this is not a HostMot2 board: its cookie is 0x{:08X}, not 0x{:08X}", cookie[0], kCookie);
  }
  const std::uint64_t start = cookie[3];
  const auto header = read_part(registers, "header", start, kHeaderWords);
  if (header[kType] != 2 && header[kType] != 3) {
    fail("malformed IDROM: its type is {}, not 2 or 3", header[kType]);
  }
  if (header[kPorts] < 1 || header[kPorts] > kMaxPorts || header[kPortWidth] < 1 ||
      header[kPortWidth] > kMaxPortWidth ||
      header[kTotalWidth] != header[kPorts] * header[kPortWidth]) {
    fail("malformed IDROM: {} pins in {} ports of {} (the limit is {} ports of {})",
         header[kTotalWidth], header[kPorts], header[kPortWidth], kMaxPorts, kMaxPortWidth);
  }
  if (std::min(header[kModulesOffset], header[kPinsOffset]) < 4 * kHeaderWords) {
    fail("malformed IDROM: a table's offset points back into the header");
  }

  BoardInfo info;
  info.name = text_of(registers.read_block(0, 4, Space::identity));
  info.idrom_name = text_of(std::span(header).subspan(kName, 2));
  info.ports = static_cast<int>(header[kPorts]);
  info.port_width = static_cast<int>(header[kPortWidth]);

  const auto modules =
      read_part(registers, "module list", start + header[kModulesOffset], 3 * kMaxModules);
  for (std::size_t i = 0; (modules[i] & 0xFF) != 0; i += 3) {
    if (i + 3 == modules.size()) {
      fail("malformed IDROM: its module list does not end within {} entries", kMaxModules);
    }
    info.modules.push_back(parse_module(modules[i], modules[i + 1], header));
  }
  const ModuleInfo* ports = find_module(info, kTagIoPort);
  if (ports == nullptr || ports->instances != info.ports) {
    fail("malformed IDROM: it does not list an I/O port module for each of {} ports", info.ports);
  }

  for (const std::uint32_t pin :
       read_part(registers, "pin list", start + header[kPinsOffset], header[kTotalWidth])) {
    if (pin >> 24 != kTagIoPort) {
      fail("malformed IDROM: the descriptor of pin {} is 0x{:08X}", info.pins.size(), pin);
    }
    info.pins.push_back({static_cast<std::uint8_t>(pin >> 8), static_cast<std::uint8_t>(pin),
                         static_cast<int>(pin >> 16 & 0xFF)});
  }
  return info;
}

const ModuleInfo* find_module(const BoardInfo& info, std::uint8_t tag) {
  const auto found = std::ranges::find(info.modules, tag, &ModuleInfo::tag);
  return found == info.modules.end() ? nullptr : &*found;
}

std::uint32_t read_stamp(Registers& registers, const BoardInfo& info) {
  constexpr std::uint32_t kStampAddress = 0x05C0;
  return is_fieldloom(info) ? registers.read(kStampAddress) : 0;
}

bool is_fieldloom(const BoardInfo& info) { return info.idrom_name == "FLDLOOM"; }

}  // namespace detail

}  // namespace fieldloom
