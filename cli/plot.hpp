#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace fieldloom::cli {

struct PlotStyle {
  std::size_t columns = 64;  ///< At least 2, as are the rows. The axes add 12 columns and 2 rows.
  std::size_t rows = 13;
  bool around_zero = true;
  std::string_view marks = "0123456789";  ///< One for each series.
};

/// The lines of a text chart of series over `seconds`. A value that is not finite leaves a gap.
std::vector<std::string> plot(const std::vector<std::vector<double>>& series, double seconds,
                              const PlotStyle& style);

}  // namespace fieldloom::cli
