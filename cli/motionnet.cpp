#include <algorithm>

#include "commands.hpp"
#include "fail.hpp"
#include "hold.hpp"
#include "numbers.hpp"
#include "output.hpp"

namespace fieldloom::cli {
namespace {

std::vector<std::string> as_node_names(std::vector<std::string> names) {
  for (std::string& name : names) name.insert(0, "node.");
  return names;
}

std::vector<std::uint16_t> parse_words(const std::vector<std::string>& texts) {
  std::vector<std::uint16_t> words;
  for (const std::string& text : texts) {
    const auto word = parse_unsigned(text, true);
    if (!word || *word > 0xFFFF)
      throw UsageError(fmt::format("'{}' is not a word from 0 to FFFF", text));
    words.push_back(static_cast<std::uint16_t>(*word));
  }
  return words;
}

}  // namespace

int motionnet_scan(const Target& target, bool json) {
  Board board = target.open();
  const std::vector<std::string> problems = board.motionnet().scan();
  Json nodes = Json::array();
  for (const MotionnetNode* node : board.motionnet().nodes()) {
    const NodeInfo& info = node->info();
    nodes.push_back({{"address", info.address},
                     {"input_ports", info.input_ports},
                     {"max_words", info.max_words},
                     {"model", info.model}});
    if (json) continue;
    fmt::print("{:>2}  {}\n", info.address,
               info.max_words == 0 ? fmt::format("I/O node: {} ports in, {} out", info.input_ports,
                                                 4 - info.input_ports)
                                   : fmt::format("data node of type {}: messages of up to {} words",
                                                 info.model, info.max_words));
  }
  if (json) print_json({{"nodes", nodes}, {"problems", problems}});
  std::fflush(stdout);
  for (const std::string& problem : problems) fmt::print(stderr, "fieldloom: {}\n", problem);
  if (nodes.empty() && problems.empty()) detail::fail("no Motionnet node answers at any speed");
  return problems.empty() ? 0 : 1;
}

int motionnet_get(const Target& target, const std::vector<std::string>& names, bool json) {
  return get(target, as_node_names(names), json, true);
}

int motionnet_set(const Target& target, SetArguments arguments, bool json) {
  arguments.assignments = as_node_names(arguments.assignments);
  arguments.names_to_get = as_node_names(arguments.names_to_get);
  for (std::string& list : arguments.names_to_get) {
    for (auto comma = list.find(','); comma != std::string::npos; comma = list.find(',', comma + 1))
      list.insert(comma + 1, "node.");
  }
  return set(target, arguments, json);
}

int motionnet_send(const Target& target, const SendArguments& arguments, bool json) {
  const std::vector<std::uint16_t> words = parse_words(arguments.words);
  check_hold(arguments.hold_seconds);
  Board board = target.open();
  Motionnet& bus = board.motionnet();
  const MotionnetNode& node = bus.node(arguments.address);

  arm_to_hold(board);
  if (const Status status = bus.send(node, words); !status) throw Error(status.message());
  hold(board, arguments.hold_seconds,
       [&] { return bus.message_status().code == Status::Code::message_pending; });
  board.disarm();
  if (const Status status = bus.message_status(); !status) throw Error(status.message());

  if (json) print_json(std::vector(bus.reply().begin(), bus.reply().end()));
  for (std::size_t i = 0; !json && i < bus.reply().size(); ++i) {
    fmt::print("{:04X}{}", bus.reply()[i], i + 1 == bus.reply().size() ? '\n' : ' ');
  }
  return 0;
}

}  // namespace fieldloom::cli
