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
  // Values that differ by less than that cannot be told apart on any scale.
  const bool flat = high - low <= std::max(1e-200, 1e-12 * std::abs(low));
  const double margin = flat ? std::max(1.0, std::abs(low) / 1000) : 0;
  return {low - margin, high + margin};
}

constexpr int kRowsPerTick = 3;

/// Gives each row a level. Every third row has a tick, and a label.
struct Scale {
  double tick = 1;
  double first_tick = 0;  ///< The level of `tick_row`, in ticks.
  int tick_row = 0;       ///< From the top.

  [[nodiscard]] double row_of(double level) const {
    return tick_row - (level / tick - first_tick) * kRowsPerTick;
  }
};

/// The finest scale that holds the range, and whose ticks are 1, 2 or 5 times a power of ten.
Scale scale_for(double low, double high, int rows, bool around_zero) {
  const int tick_row = around_zero ? rows / 2 : rows - 1;
  for (int power = static_cast<int>(std::floor(std::log10((high - low) / rows)));; ++power) {
    for (const double digit : {1, 2, 5}) {
      const double tick = digit * std::pow(10.0, power);
      const Scale scale{tick, around_zero ? 0 : std::floor(low / tick + 1e-9), tick_row};
      if (scale.row_of(high) > -0.5) return scale;
    }
  }
}

std::string axis_label(double level, double tick) {
  const int decimals = std::max(0, -static_cast<int>(std::floor(std::log10(tick) + 1e-9)));
  const std::string plain = fmt::format("{:.{}f}", level + 0.0, decimals);
  return plain.size() <= 10 ? plain : fmt::format("{:.4g}", level);
}

}  // namespace

std::vector<std::string> plot(const std::vector<std::vector<double>>& series, double seconds,
                              const PlotStyle& style) {
  const auto [low, high] = range_of(series, style.around_zero);
  const Scale scale = scale_for(low, high, static_cast<int>(style.rows), style.around_zero);
  std::vector<std::string> rows(style.rows, std::string(style.columns, ' '));
  if (style.around_zero) rows[style.rows / 2].assign(style.columns, '.');
  // Every value gets a mark, so that a short pulse shows. Few values get several columns each.
  for (std::size_t n = 0; n < series.size(); ++n) {
    for (std::size_t i = 0; i < series[n].size(); ++i) {
      if (!can_plot(series[n][i])) continue;
      const auto row =
          std::clamp(std::lround(scale.row_of(series[n][i])), 0L, std::ssize(rows) - 1);
      const std::size_t first = i * style.columns / series[n].size();
      const std::size_t width =
          std::max<std::size_t>((i + 1) * style.columns / series[n].size() - first, 1);
      rows[static_cast<std::size_t>(row)].replace(first, width, width, style.marks[n]);
    }
  }

  for (std::size_t row = 0; row < style.rows; ++row) {
    const int above = scale.tick_row - static_cast<int>(row);
    const bool labelled = above % kRowsPerTick == 0;
    const double level = (scale.first_tick + above / double{kRowsPerTick}) * scale.tick;
    rows[row].erase(rows[row].find_last_not_of(' ') + 1);
    rows[row] = fmt::format("{:>10} |{}", labelled ? axis_label(level, scale.tick) : "", rows[row]);
  }
  rows.push_back(fmt::format("{:>10} +{}", "", std::string(style.columns, '-')));
  rows.push_back(
      fmt::format("{:>13}{:>{}}", "0", fmt::format("{:.0f} ms", 1e3 * seconds), style.columns - 1));
  return rows;
}

}  // namespace fieldloom::cli
