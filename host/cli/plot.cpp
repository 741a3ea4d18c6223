#include "plot.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace fieldloom::cli {
namespace {

// Far beyond any signal, and the difference of two is still finite.
bool can_plot(double value) { return std::abs(value) < 1e300; }

std::pair<double, double> range_of(const std::vector<std::vector<double>>& series,
                                   bool around_zero) {
  double low = HUGE_VAL;
  double high = -HUGE_VAL;
  for (const auto& values : series) {
    for (const double value : values) {
      if (!can_plot(value)) continue;
      low = std::min(low, around_zero ? -std::abs(value) : value);
      high = std::max(high, around_zero ? std::abs(value) : value);
    }
  }
  if (low > high) return {-1, 1};
  const double margin = low == high ? std::max(1.0, std::abs(low) / 1000) : 0;
  return {low - margin, high + margin};
}

std::string axis_label(double level, double low, double high) {
  const double size = std::max(-low, high);
  if (std::abs(level) < size * 1e-9) level = 0;
  if (size >= 1e9 || size < 0.1) return fmt::format("{:.3g}", level);
  return fmt::format("{:.{}f}", level, size < 100'000 && high - low < 100 ? 2 : 0);
}

}  // namespace

std::vector<std::string> plot(const std::vector<std::vector<double>>& series, double seconds,
                              const PlotStyle& style) {
  const auto [low, high] = range_of(series, style.around_zero);
  const auto steps = static_cast<double>(style.rows - 1);
  std::vector<std::string> rows(style.rows, std::string(style.columns, ' '));
  if (style.around_zero) rows[style.rows / 2].assign(style.columns, '.');
  // Every value gets a mark, so that a short pulse shows. Few values get several columns each.
  for (std::size_t n = 0; n < series.size(); ++n) {
    for (std::size_t i = 0; i < series[n].size(); ++i) {
      if (!can_plot(series[n][i])) continue;
      const auto row = std::lround((high - series[n][i]) / (high - low) * steps);
      const std::size_t first = i * style.columns / series[n].size();
      const std::size_t width =
          std::max<std::size_t>((i + 1) * style.columns / series[n].size() - first, 1);
      rows[static_cast<std::size_t>(row)].replace(first, width, width, style.marks[n]);
    }
  }

  for (std::size_t row = 0; row < style.rows; ++row) {
    const double level = high - (high - low) * static_cast<double>(row) / steps;
    const bool labelled = row % 3 == 0 || row + 1 == style.rows;
    rows[row].erase(rows[row].find_last_not_of(' ') + 1);
    rows[row] = fmt::format("{:>10} |{}", labelled ? axis_label(level, low, high) : "", rows[row]);
  }
  rows.push_back(fmt::format("{:>10} +{}", "", std::string(style.columns, '-')));
  rows.push_back(
      fmt::format("{:>13}{:>{}}", "0", fmt::format("{:.0f} ms", 1e3 * seconds), style.columns - 1));
  return rows;
}

}  // namespace fieldloom::cli
