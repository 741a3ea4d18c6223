#include "monitor/panel.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "fail.hpp"
#include "hold.hpp"
#include "numbers.hpp"

namespace fieldloom::cli {
namespace {

constexpr std::size_t kTraceLength = 400;
constexpr std::size_t kMostPastFaults = 20;
constexpr std::size_t kLongestEntry = 24;
constexpr std::size_t kPageRows = 10;
constexpr int kControlC = 3, kControlBackslash = 28;

bool holds_text(const std::vector<std::string>& texts, const std::string& text) {
  return std::ranges::count(texts, text) != 0;
}

}  // namespace

Panel::Panel(Board& board, const MonitorArguments& arguments) : board_(board), began_(board.now()) {
  std::vector<std::string> outputs = output_names(board);
  for (const int pin : arguments.output_pins) {
    board.gpio(pin).configure(Gpio::Mode::output);
    outputs.push_back(fmt::format("gpio.{}", pin));
  }
  const auto add_input = [&](const char* section, const std::string& name) {
    rows_.push_back({section, name, find_input(board, name), "unknown", NAN});
  };
  const std::vector<std::string> inputs = input_names(board);
  for (const std::string& name : inputs) {
    if (name.starts_with("encoder.")) add_input("Positions", name);
  }
  for (const std::string& name : inputs) {
    if (!name.starts_with("encoder.") && !name.starts_with("gpio.")) add_input("Inputs", name);
  }
  for (const std::string& name : outputs) rows_.push_back({"Outputs", name, {}, "off"});
  for (const std::string& name : inputs) {
    if (name.starts_with("gpio.")) add_input("Pins", name);
  }
  if (!arguments.plotted.empty()) {
    std::string name = detail::printable(arguments.plotted);
    if (std::ranges::count(rows_, name, &Row::name) == 0) name = detail::lower_case(name);
    plotted_ = static_cast<std::size_t>(std::ranges::find(rows_, name, &Row::name) - rows_.begin());
    if (plotted_ == rows_.size()) add_input("Chosen", name);
  }
  if (rows_.empty()) detail::fail("this board has nothing to show");
}

void Panel::cycle() {
  const Status status = slow_cycle(board_);
  note_faults(status);
  for (Row& row : rows_) {
    if (!row.read) continue;
    const Reading reading = has_fresh_inputs(status) ? row.read() : Reading{nullptr, "unknown"};
    row.text = reading.text;
    row.value = reading.value.is_number() ? reading.value.get<double>() : NAN;
  }
  // Nobody is to be surprised by an output that comes back when a fault goes.
  // A bite that stopped another program is that program's to clear.
  watching_ = watching_ || status.code == Status::Code::in_use;
  if ((status.code == Status::Code::watchdog_bite && !watching_) || (!status && board_.armed())) {
    disarm();
    notice_ = "Disarmed, because of a fault.";
  }
  trace_.push_back(plotted().value);
  trace_times_.push_back(board_.now());
  if (trace_.size() > kTraceLength) {
    trace_.pop_front();
    trace_times_.pop_front();
  }
}

double Panel::trace_seconds() const {
  if (trace_times_.empty()) return 0;
  return std::chrono::duration<double>(trace_times_.back() - trace_times_.front()).count();
}

void Panel::note_faults(const Status& status) {
  std::vector<std::string> now;
  const auto add = [&now](const Status& part) {
    if (!part && !holds_text(now, part.message())) now.push_back(part.message());
  };
  add(status);
  if (has_fresh_inputs(status)) {
    for (const Remote* remote : board_.smart_serial().remotes()) add(remote->status());
    for (const MotionnetNode* node : nodes_of(board_)) add(node->status());
    for (int i = 0; i < board_.encoder_count(); ++i) add(board_.encoder(i).status());
  }
  const std::chrono::duration<double> time = board_.now() - began_;
  for (const std::string& fault : present_) {
    if (holds_text(now, fault)) continue;
    past_.push_front(fmt::format("until {:.2f} s: {}", time.count(), fault));
    if (past_.size() > kMostPastFaults) past_.pop_back();
  }
  present_ = std::move(now);
}

std::vector<std::string> Panel::faults() const {
  std::vector<std::string> lines;
  lines.reserve(present_.size() + past_.size());
  for (const std::string& fault : present_) lines.push_back("now: " + fault);
  lines.insert(lines.end(), past_.begin(), past_.end());
  return lines;
}

bool Panel::press(int key) {
  if (key == kControlC || key == kControlBackslash || key == 'q') return false;
  notice_.clear();
  try {
    const Mode mode = std::exchange(mode_, Mode::browsing);
    if (key == ' ') {
      disarm();
      notice_ = "Disarmed.";
    } else if (mode == Mode::typing) {
      type(key);
    } else if (mode == Mode::browsing) {
      browse(key);
    } else if (key == 'y') {
      forget_outputs();
      arm_to_hold(board_);
      watching_ = false;
    }
  } catch (const Error& error) {
    notice_ = error.what();
  }
  return true;
}

void Panel::browse(int key) {
  const std::size_t step = key == kPageUp || key == kPageDown ? kPageRows : 1;
  if (key == kUp || key == kPageUp) selected_ -= std::min(selected_, step);
  if (key == kDown || key == kPageDown) selected_ = std::min(rows_.size() - 1, selected_ + step);
  if (key == 'a' && !board_.armed()) mode_ = Mode::confirming;
  if (key == 'r') recover();
  if (key == 'p' || (key == kEnter && rows_[selected_].read)) {
    plot_row(selected_);
  } else if (key == kEnter) {
    if (!board_.armed()) throw Error("Outputs stay off until you arm the board, with a.");
    typed_.clear();
    mode_ = Mode::typing;
  }
}

void Panel::plot_row(std::size_t row) {
  plotted_ = row;
  trace_.clear();
  trace_times_.clear();
}

void Panel::type(int key) {
  if (key == kEscape) return;
  if (key == kEnter) return assign();
  mode_ = Mode::typing;
  if (key == kBackspace && !typed_.empty()) typed_.pop_back();
  if (key > ' ' && key < kBackspace && typed_.size() < kLongestEntry)
    typed_ += static_cast<char>(key);
}

void Panel::assign() {
  Row& row = rows_[selected_];
  prepare_assignment(board_, row.name + '=' + typed_)();
  row.text = typed_;
  const Json number = Json::parse(typed_, nullptr, false);
  const auto whole = parse_unsigned(typed_, false);
  row.value = number.is_number() ? number.get<double>() : whole ? static_cast<double>(*whole) : NAN;
}

void Panel::forget_outputs() {
  for (Row& row : rows_) {
    if (!row.read) row = {row.section, row.name, {}, "off"};
  }
}

void Panel::disarm() {
  mode_ = Mode::browsing;
  forget_outputs();
  try {
    board_.disarm();
  } catch (const Error& error) {
    // It is no longer armed, so nothing pets the watchdog.
    past_.push_front(fmt::format("the watchdogs must turn the outputs off: {}", error.what()));
  }
}

void Panel::recover() {
  for (Remote* remote : board_.smart_serial().remotes()) {
    if (!remote->status()) remote->restart();
  }
  for (MotionnetNode* node : nodes_of(board_)) {
    if (!node->status()) node->restore();
  }
  for (int i = 0; i < board_.encoder_count(); ++i) board_.encoder(i).clear_error();
  past_.clear();
}

}  // namespace fieldloom::cli
