#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "fieldloom/field.hpp"
#include "sserial/lbp.hpp"

namespace fieldloom::detail {

struct Tables {
  std::string hardware_mode;
  std::string software_mode;
  std::vector<Field> process_data;  ///< In the order of packing, padding included.
  std::vector<Field> parameters;    ///< All of the GTOC; for a 7I77, its other process data too.
};

/// The bytes of process data that a remote transfers, without its fault byte.
struct Sizes {
  int input = 0;
  int output = 0;
};

/// From the reply to discovery.
inline Sizes sizes_in(std::uint64_t reply) {
  return {static_cast<int>(reply & 0xFF) - 1, static_cast<int>(reply >> 8 & 0xFF)};
}

/// What is known of a remote before its tables are read.
struct Identity {
  std::string name{};
  std::uint32_t pointers = 0;  ///< The PTOC in the low half, the GTOC in the high; 0 for none.
  std::optional<Sizes> sizes{};
  std::uint8_t mode = 0;
  int most_bytes = 28;  ///< What the master transfers each way.
};

/// Reads the PTOC and the GTOC. Throws Error if a table is malformed, or if the process data does
/// not fit.
Tables read_tables(LbpChannel& channel, const Identity& identity);

}  // namespace fieldloom::detail
