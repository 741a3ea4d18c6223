#include "fieldloom/parameters.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "fail.hpp"
#include "sserial/parameter_access.hpp"
#include "sserial/slot.hpp"

namespace fieldloom {
namespace detail {
namespace {

constexpr std::uint64_t kInvalidWrite = 0x20;
constexpr std::uint64_t kHighestBaudIndex = 11;

std::size_t size_of(const Field& parameter) {
  if (parameter.bits > 64) {
    fail("'{}' has {} bits; a parameter can have at most 64", parameter.name, parameter.bits);
  }
  return static_cast<std::size_t>(parameter.bits + 7) / 8;
}

/// Calls `access(offset, bytes)` for pieces of the sizes that LBP has, covering just the parameter.
template <typename Access>
void for_each_piece(const Field& parameter, Access access) {
  const std::size_t size = size_of(parameter);
  for (std::size_t done = 0; done < size;) {
    const std::size_t piece = std::bit_floor(size - done);
    access(static_cast<std::uint16_t>(parameter.address + done), 8 * done, piece);
    done += piece;
  }
}

/// Some remotes never acknowledge a write, so silence is settled by reading back.
void write_piece(LbpChannel& channel, std::uint16_t address, std::size_t bytes, std::uint64_t raw) {
  constexpr int kWriteAttempts = 3;
  const LbpCommand command = LbpCommand::write(address, bytes, raw);
  for (int i = 0; i < kWriteAttempts; ++i) {
    if (channel.attempt(command) || channel.attempt(LbpCommand::read(address, bytes)) == raw)
      return;
  }
  channel.fail_at(command);
}

/// Runs `access` on the memory that holds the parameter, and leaves the remote on its RAM.
template <typename Access>
void in_memory_of(LbpChannel& channel, const Field& parameter, Access access) {
  if (!parameter.nonvolatile()) return access();
  try {
    channel.transfer(LbpCommand::select_eeprom(true));
    access();
  } catch (const Error&) {
    channel.transfer(LbpCommand::select_eeprom(false));
    throw;
  }
  channel.transfer(LbpCommand::select_eeprom(false));
}

}  // namespace

void check_writable(const Field& parameter, std::uint64_t raw) {
  if (parameter.direction == Field::Direction::input) fail("'{}' is read-only", parameter.name);
  if (raw > low_bits(parameter.bits)) {
    fail("{} (0x{:X}) does not fit in the {} bits of '{}'", raw, raw, parameter.bits,
         parameter.name);
  }
  // With a wrong rate stored, only the setup jumper reaches the remote again.
  if ((same_name(parameter.name, "NVBaudRate") || same_name(parameter.name, "nvrembaudrate")) &&
      raw > kHighestBaudIndex) {
    fail("'{}' is an index from 0 (9600 baud) to 11 (10 Mbaud); 9 is 2.5 Mbaud", parameter.name);
  }
}

std::uint64_t read_parameter(LbpChannel& channel, const Field& parameter) {
  std::uint64_t raw = 0;
  in_memory_of(channel, parameter, [&] {
    for_each_piece(parameter, [&](std::uint16_t address, std::size_t shift, std::size_t bytes) {
      raw |= channel.transfer(LbpCommand::read(address, bytes)) << shift;
    });
  });
  return raw & low_bits(parameter.bits);
}

void write_parameter(LbpChannel& channel, const Field& parameter, std::uint64_t raw) {
  channel.transfer(LbpCommand::clear_status());
  in_memory_of(channel, parameter, [&] {
    for_each_piece(parameter, [&](std::uint16_t address, std::size_t shift, std::size_t bytes) {
      write_piece(channel, address, bytes, raw >> shift & low_bits(8 * static_cast<int>(bytes)));
    });
  });
  if ((channel.transfer(LbpCommand::read_status()) & kInvalidWrite) != 0) {
    fail("the remote refused the write to '{}'", parameter.name);
  }
  if (!parameter.nonvolatile()) return;
  if (const std::uint64_t stored = read_parameter(channel, parameter); stored != raw) {
    fail("'{}' reads back as {} after {} was written", parameter.name, stored, raw);
  }
}

}  // namespace detail

const Field& Parameters::find(std::string_view name) const {
  // The manual writes both NVWATCHDOGTIME and NVWATCHDOGTIMEOUT.
  for (const std::string& spelling : {std::string(name), std::string(name) + "out"}) {
    const auto place = detail::find_name(
        list(), spelling, [](const Field& each) { return std::string_view(each.name); });
    if (place) return list()[*place];
  }
  std::string known;
  for (const Field& parameter : list()) known += (known.empty() ? "" : ", ") + parameter.name;
  detail::fail("the remote has no parameter '{}'; it has: {}", name,
               known.empty() ? "none" : known);
}

double Parameters::get(std::string_view name) {
  return detail::number_of(find(name), get_raw(name));
}

void Parameters::set(std::string_view name, double value) {
  const Field& parameter = find(name);
  if (!std::isfinite(value)) detail::fail("'{}' cannot be {}", parameter.name, value);
  const std::uint64_t raw = detail::bits_of(parameter, value);
  const double rounding = detail::is_floating(parameter.type) ? 1e-6 * std::abs(value) : 0;
  if (std::abs(detail::number_of(parameter, raw) - value) > rounding) {
    detail::fail("{} does not fit '{}', a {}-bit {} number", value, parameter.name, parameter.bits,
                 detail::is_floating(parameter.type) ? "floating-point"
                 : detail::is_signed(parameter.type) ? "signed whole"
                                                     : "unsigned whole");
  }
  set_raw(name, raw);
}

}  // namespace fieldloom
