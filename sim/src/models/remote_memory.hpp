#pragma once

#include <cstdint>
#include <string_view>
#include <utility>
#include <vector>

#include "models/remote_spec.hpp"

namespace fieldloom::sim {

/// A remote's address spaces: RAM with the items' values, the descriptor tables in ROM, and an
/// EEPROM. Addresses 0x0000 to 0x00FF are free RAM.
class RemoteMemory {
 public:
  explicit RemoteMemory(RemoteSpec spec);

  [[nodiscard]] const RemoteSpec& spec() const { return spec_; }
  [[nodiscard]] std::uint16_t gtoc() const;
  [[nodiscard]] std::uint16_t ptoc(unsigned mode) const;
  /// The item must exist.
  [[nodiscard]] std::size_t index_of(std::string_view name) const;

  [[nodiscard]] std::uint64_t get(std::size_t item) const;
  void set(std::size_t item, std::uint64_t raw);

  /// Clears the RAM, and loads the working copies of the non-volatile items.
  void power_up();

  [[nodiscard]] std::uint8_t read(std::uint16_t address, bool eeprom) const;
  /// False for a byte of the ROM that is part of no table.
  [[nodiscard]] bool exists(std::uint16_t address) const;
  /// False, with nothing written, if the address is protected.
  bool write(std::uint16_t address, bool eeprom, std::uint8_t value);

  /// Overwrites ROM, for tests of a host against broken tables.
  void patch(std::uint16_t address, const std::vector<std::uint8_t>& bytes);

 private:
  void build_tables();

  RemoteSpec spec_;
  std::vector<std::uint8_t> main_;
  std::vector<std::uint8_t> eeprom_;
  std::vector<std::pair<std::size_t, std::size_t>> tables_;  // where each begins and ends
};

}  // namespace fieldloom::sim
