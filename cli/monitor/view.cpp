#include "monitor/view.hpp"

#include <algorithm>
#include <utility>

#include "plot.hpp"

namespace fieldloom::cli {
namespace {

using Look = Patch::Look;

constexpr int kFewestRows = 16, kFewestColumns = 64;
constexpr int kListWidth = 32, kFaultRows = 3;

class Screen {
 public:
  Screen(const Panel& panel, int rows, int columns)
      : panel_(panel), rows_(rows), columns_(columns), body_rows_(rows - kFaultRows - 3) {}

  void put(int row, int column, std::string text, Look look = Look::plain) {
    std::ranges::replace_if(
        text, [](char letter) { return letter < ' ' || letter > '~'; }, '?');
    text.resize(std::min(text.size(), static_cast<std::size_t>(std::max(0, columns_ - column))));
    patches.push_back({row, column, std::move(text), look});
  }

  void title(const std::string& link) {
    const bool armed = panel_.board().armed();
    put(0, 0,
        fmt::format("{:<{}}",
                    fmt::format(" {} | {} on {}", armed ? "ARMED: space disarms" : "Disarmed",
                                panel_.board().info().name, link),
                    columns_),
        armed ? Look::alarm : Look::selected);
  }

  void list() {
    std::vector<std::pair<std::string, Look>> lines;
    int selected = 0;
    std::string_view section;
    for (const Panel::Row& row : panel_.rows()) {
      if (std::exchange(section, row.section) != section)
        lines.emplace_back(section, Look::heading);
      const bool is_selected = &row == &panel_.rows()[panel_.selected()];
      if (is_selected) selected = static_cast<int>(lines.size());
      const int room = std::max(1, kListWidth - 3 - static_cast<int>(row.text.size()));
      lines.emplace_back(
          fmt::format("{} {:<{}.{}} {}", is_selected ? '>' : ' ', row.name, room, room, row.text),
          is_selected ? Look::selected : Look::plain);
    }
    const int count = static_cast<int>(lines.size());
    const int first = std::clamp(selected - body_rows_ / 2, 0, std::max(0, count - body_rows_));
    for (int i = 0; i < body_rows_ && first + i < count; ++i)
      put(1 + i, 0, lines.at(first + i).first, lines.at(first + i).second);
  }

  void chart() {
    constexpr int kAxisColumns = 12, kAxisRows = 2;
    const PlotStyle style{static_cast<std::size_t>(columns_ - kListWidth - kAxisColumns - 2),
                          static_cast<std::size_t>(body_rows_ - kAxisRows - 1), false, "*"};
    put(1, kListWidth + kAxisColumns, panel_.plotted().name + " = " + panel_.plotted().text,
        Look::heading);
    int row = 2;
    for (const std::string& line :
         plot({{panel_.trace().begin(), panel_.trace().end()}}, panel_.trace_seconds(), style)) {
      put(row++, kListWidth + 1, line);
    }
  }

  void faults() {
    const std::vector<std::string> all = panel_.faults();
    int row = body_rows_ + 1;
    put(row++, 0, all.empty() ? "Faults: none" : fmt::format("Faults: {}", all.size()),
        panel_.healthy() ? Look::heading : Look::alarm);
    const auto width = static_cast<std::size_t>(columns_ - 2);
    for (const std::string& fault : all) {
      for (std::size_t at = 0; at < fault.size() && row < rows_ - 1; at += width)
        put(row++, 2, fault.substr(at, width));
    }
  }

  void prompt() {
    std::string text = "q: quit  enter: plot or set  a: arm  space: disarm  r: recover";
    if (!panel_.notice().empty()) text = panel_.notice();
    if (panel_.mode() == Panel::Mode::confirming) text = "Arm the board? Motors can then move. y/n";
    if (panel_.mode() == Panel::Mode::typing)
      text = fmt::format("{} = {}_", panel_.rows()[panel_.selected()].name, panel_.typed());
    put(rows_ - 1, 0, fmt::format(" {:<{}}", text, columns_), Look::selected);
  }

  std::vector<Patch> patches;

 private:
  const Panel& panel_;
  int rows_;
  int columns_;
  int body_rows_;
};

}  // namespace

std::vector<Patch> view_of(const Panel& panel, const std::string& link, int rows, int columns) {
  Screen screen(panel, rows, columns);
  screen.title(link);
  if (rows < kFewestRows || columns < kFewestColumns) {
    screen.put(1, 0, fmt::format("It needs {} x {}.", kFewestColumns, kFewestRows));
  } else {
    screen.list();
    screen.chart();
    screen.faults();
  }
  screen.prompt();
  return std::move(screen.patches);
}

}  // namespace fieldloom::cli
