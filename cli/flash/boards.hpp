#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace fieldloom::cli {

/// A row of rtl/boards/boards.txt.
struct BoardRow {
  std::string name;
  std::string family;
  std::string device;
  std::string loader;
  std::optional<std::uint16_t> usb_product;  ///< Of its FTDI chip, if it has one.
  bool has_sram_load = false;
  bool has_link = false;
};

/// Throws UsageError.
BoardRow find_board(std::string_view name);

/// The build embeds the file.
std::string_view board_table();

}  // namespace fieldloom::cli
