// The monitor's state and keys, with no terminal.
#pragma once

#include <deque>

#include "commands.hpp"
#include "points.hpp"

namespace fieldloom::cli {

class Panel {
 public:
  /// Other keys are their characters.
  enum Key { kEnter = '\n', kEscape = 27, kBackspace = 127, kUp = 256, kDown, kPageUp, kPageDown };
  enum class Mode { browsing, confirming, typing };

  struct Row {
    const char* section;
    std::string name;
    std::function<Reading()> read;  ///< Empty for an output.
    std::string text;
    double value = 0;  ///< NaN while it is unknown.
  };

  /// Throws Error for a name or a pin that the board does not have.
  Panel(Board& board, const MonitorArguments& arguments);

  /// One exchange, and the rest of its period.
  void cycle();
  /// False if the key ends the monitor.
  bool press(int key);

  [[nodiscard]] const Board& board() const { return board_; }
  [[nodiscard]] const std::vector<Row>& rows() const { return rows_; }
  [[nodiscard]] std::size_t selected() const { return selected_; }
  [[nodiscard]] const Row& plotted() const { return rows_[plotted_]; }
  [[nodiscard]] const std::deque<double>& trace() const { return trace_; }
  [[nodiscard]] double trace_seconds() const;
  /// What is wrong now, and then what was, the latest first.
  [[nodiscard]] std::vector<std::string> faults() const;
  [[nodiscard]] bool healthy() const { return present_.empty(); }
  [[nodiscard]] Mode mode() const { return mode_; }
  [[nodiscard]] const std::string& typed() const { return typed_; }
  /// The answer to the latest key.
  [[nodiscard]] const std::string& notice() const { return notice_; }

 private:
  void browse(int key);
  void type(int key);
  void assign();
  void disarm();
  void recover();
  void forget_outputs();
  void note_faults(const Status& status);
  void plot_row(std::size_t row);

  Board& board_;
  std::chrono::nanoseconds began_;
  std::vector<Row> rows_;
  std::size_t selected_ = 0;
  std::size_t plotted_ = 0;
  std::deque<double> trace_;
  std::deque<std::chrono::nanoseconds> trace_times_;
  std::vector<std::string> present_;
  std::deque<std::string> past_;
  Mode mode_ = Mode::browsing;
  bool watching_ = false;
  std::string typed_;
  std::string notice_;
};

}  // namespace fieldloom::cli
