#include "commands.hpp"
#include "fail.hpp"
#include "hold.hpp"
#include "points.hpp"

namespace fieldloom::cli {
namespace {

using Inputs = std::vector<std::pair<std::string, std::function<Reading()>>>;

Inputs find_inputs(Board& board, const std::vector<std::string>& names) {
  Inputs inputs;
  for (const std::string& name : names)
    inputs.emplace_back(detail::printable(name), find_input(board, name));
  return inputs;
}

std::string show(const Inputs& inputs, bool json) {
  Json values = Json::object();
  std::string text;
  for (const auto& [name, read] : inputs) {
    Reading reading = read();
    text += fmt::format("{} = {}\n", name, reading.text);
    values[name] = std::move(reading.value);
  }
  return json ? values.dump(2) + "\n" : text;
}

}  // namespace

int get(const Target& target, const std::vector<std::string>& names, bool json, bool only_nodes) {
  Board board = target.open_or_watch();
  const Inputs inputs = find_inputs(board, !names.empty() ? names
                                           : only_nodes   ? node_names(board.motionnet().nodes())
                                                          : input_names(board));
  const Status status = slow_cycle(board);
  if (has_fresh_inputs(status)) fmt::print("{}", show(inputs, json));
  if (status.code == Status::Code::in_use) fmt::print(stderr, "note: {}\n", status.message());
  if (const Status problem = as_watcher(board, status); !problem) throw Error(problem.message());
  return 0;
}

int set(const Target& target, const SetArguments& arguments, bool json) {
  check_hold(arguments.hold_seconds);
  Board board = target.open();
  std::vector<std::function<void()>> assignments;
  for (const std::string& text : arguments.assignments)
    assignments.push_back(prepare_assignment(board, text));
  const Inputs inputs = find_inputs(board, split_names(board, arguments.names_to_get));

  arm_to_hold(board);
  for (const auto& assign : assignments) assign();
  // The third cycle is the first to show inputs that were sampled with the outputs on.
  hold(board, arguments.hold_seconds, [cycles = 0]() mutable { return cycles++ < 3; });
  const std::string results = show(inputs, json);
  board.disarm();
  fmt::print("{}", results);
  fmt::print(stderr, "The outputs are off again.\n");
  return 0;
}

}  // namespace fieldloom::cli
