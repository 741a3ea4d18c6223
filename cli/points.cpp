#include "points.hpp"

#include <algorithm>

#include "fail.hpp"
#include "hostmot2/idrom.hpp"
#include "numbers.hpp"
#include "sserial/serial_master.hpp"

namespace fieldloom::cli {
namespace {

using detail::parse_number;
using PointDirection = PointInfo::Direction;

/// Board::point(), with its errors in the command line's terms.
Point look_up(Board& board, std::string_view name, PointDirection direction) {
  try {
    return board.point(name, direction);
  } catch (const detail::NameError& error) {
    throw UsageError(error.what());
  } catch (const detail::NotInThisMode& error) {
    detail::fail("{}: give --mode {}=NUMBER", error.what(), error.channel);
  }
}

Reading reading_of(const Point& point) {
  const std::optional<Point::Value> value = point.value();
  const PointInfo& info = point.info();
  if (!value) return {nullptr, "unknown"};
  if (const auto* count = std::get_if<std::int64_t>(&*value))
    return {*count, std::to_string(*count)};
  if (const auto* pattern = std::get_if<std::uint64_t>(&*value))
    return {*pattern, hexadecimal(*pattern, info.bits)};
  return {point.get(),
          fmt::format("{:g}{}{}", point.get(), info.unit.empty() ? "" : " ", info.unit)};
}

bool on_or_off(std::string_view name, std::string_view text) {
  const std::string word = detail::lower_case(text);
  if (word == "1" || word == "on" || word == "true") return true;
  if (word == "0" || word == "off" || word == "false") return false;
  throw UsageError(fmt::format("'{}' takes 0 or 1, not '{}'", name, text));
}

std::function<void()> setter_of(const Point& point, std::string_view text) {
  const std::string& name = point.info().name;
  if (point.info().type == PointInfo::Type::number)
    return [point, value = parse_real(name, text)] { point.set(value); };
  if (point.info().type == PointInfo::Type::boolean)
    return [point, on = on_or_off(name, text)] { point.set(on ? 1 : 0); };
  const auto pattern = parse_unsigned(text, false);
  if (!pattern) throw UsageError(fmt::format("'{}' takes a whole number, not '{}'", name, text));
  return [point, bits = *pattern] { point.set_bits(bits); };
}

std::vector<std::string> point_names(Board& board, PointDirection direction) {
  std::vector<std::string> names;
  for (const Point& point : board.points()) {
    if (point.info().direction == direction) names.push_back(point.info().name);
  }
  return names;
}

}  // namespace

std::function<Reading()> find_input(Board& board, std::string_view text) {
  return [point = look_up(board, text, PointDirection::input)] { return reading_of(point); };
}

std::function<void()> prepare_assignment(Board& board, std::string_view assignment) {
  // A name may have an equals sign in it, and a value may not.
  const std::size_t equals = assignment.rfind('=');
  if (equals == std::string_view::npos)
    throw UsageError(fmt::format("'{}' is not NAME=VALUE", assignment));
  auto set = setter_of(look_up(board, assignment.substr(0, equals), PointDirection::output),
                       assignment.substr(equals + 1));
  if (!board.armed()) set();
  return set;
}

std::vector<std::string> input_names(Board& board) {
  return point_names(board, PointDirection::input);
}

std::vector<std::string> split_names(Board& board, const std::vector<std::string>& lists) {
  const std::vector<std::string> known = input_names(board);
  const auto names_a_field = [&](const std::string& text) {
    return std::ranges::any_of(known, [&](const std::string& name) {
      const bool has_bit = text.size() > name.size() && text[name.size()] == '.' &&
                           parse_number<int>(text.substr(name.size() + 1));
      return detail::same_name(name, has_bit ? text.substr(0, name.size()) : text);
    });
  };
  std::vector<std::string> names;
  for (std::string rest : lists) {
    while (!rest.empty()) {
      // The longest beginning that is a name, or else up to the first comma.
      std::size_t end = rest.size();
      while (end > rest.find(',') && !names_a_field(rest.substr(0, end)))
        end = rest.rfind(',', end - 1);
      if (end != 0) names.push_back(rest.substr(0, end));
      rest.erase(0, end + 1);
    }
  }
  return names;
}

std::vector<std::string> output_names(Board& board) {
  std::vector<std::string> names = point_names(board, PointDirection::output);
  std::erase_if(names, [](const std::string& name) { return name.starts_with("gpio."); });
  return names;
}

Status as_watcher(Board& board, const Status& status) {
  if (status.code != Status::Code::in_use) return status;
  for (int i = 0; i < board.encoder_count(); ++i) {
    if (!board.encoder(i).status()) return board.encoder(i).status();
  }
  return {};
}

std::span<MotionnetNode* const> nodes_of(Board& board) {
  if (detail::find_module(board.info(), detail::kTagMotionnet) == nullptr) return {};
  try {
    return board.motionnet().nodes();
  } catch (const Error&) {
    return {};  // the board is only being watched
  }
}

std::vector<std::string> node_names(std::span<MotionnetNode* const> nodes) {
  std::vector<std::string> names;
  for (const MotionnetNode* node : nodes)
    names.push_back(fmt::format("node.{}", node->info().address));
  return names;
}

}  // namespace fieldloom::cli
