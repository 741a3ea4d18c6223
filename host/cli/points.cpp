#include "points.hpp"

#include <algorithm>
#include <cmath>

#include "bytes.hpp"
#include "fail.hpp"
#include "hostmot2/idrom.hpp"
#include "numbers.hpp"
#include "session.hpp"

namespace fieldloom::cli {
namespace {

using detail::fail;
using detail::parse_number;

bool has_field(const Remote& remote, std::string_view name) {
  return std::ranges::any_of(remote.info().process_data, [&](const Field& field) {
    return field.type != Field::Type::pad && detail::same_name(field.name, name);
  });
}

/// `owner`.`item`[.`bit`]
struct Name {
  std::string owner;
  std::string item;
  std::optional<int> bit;
  std::string after_owner;

  explicit Name(std::string_view text) {
    const std::size_t first = text.find('.');
    const std::size_t last = text.rfind('.');
    owner = detail::lower_case(text.substr(0, first));
    after_owner = text.substr(first + 1);
    if (last != first) bit = parse_number<int>(text.substr(last + 1));
    item = text.substr(0, bit ? last : text.size()).substr(first + 1);
    const bool numbered = parse_number<int>(item) &&
                          (owner == "node" || ((owner == "encoder" || owner == "gpio") && !bit));
    if (first == std::string_view::npos || (!numbered && !parse_number<int>(owner))) {
      throw UsageError(fmt::format(
          "'{}' is not CHANNEL.FIELD[.BIT], encoder.N, gpio.N or node.ADDRESS[.PORT]", text));
    }
  }

  [[nodiscard]] int number() const { return parse_number<int>(item).value_or(-1); }
  /// A field's own name may end in a dot and a number, and then that is no bit.
  Remote& remote(Board& board) {
    Remote& found = board.smart_serial().remote(parse_number<int>(owner).value_or(-1));
    if (bit && has_field(found, after_owner)) {
      item = after_owner;
      bit.reset();
    }
    return found;
  }
  /// Runs `look_up`, and adds to its error what the user can do.
  template <typename LookUp>
  auto in_mode(const Remote& found, LookUp look_up) const {
    try {
      return look_up();
    } catch (const Error& error) {
      if (has_field(found, item) || found.info().software_mode.empty()) throw;
      fail("{}. Another mode may have it: give --mode {}=NUMBER", error.what(), owner);
    }
  }
  void check_bit(const Field& field) const {
    if (bit && (*bit < 0 || *bit >= field.bits)) {
      fail("'{}' has bits 0 to {}, not {}", field.name, field.bits - 1, *bit);
    }
  }
};

/// One port of a node, or all four.
struct NodePorts {
  MotionnetNode& node;
  int shift = 0;
  int bits = 32;

  NodePorts(Board& board, const Name& name) : node(board.motionnet().node(name.number())) {
    if (!name.bit) return;
    if (*name.bit < 0 || *name.bit > 3) fail("a node has ports 0 to 3, not {}", *name.bit);
    shift = 8 * *name.bit;
    bits = 8;
  }

  [[nodiscard]] Reading read() const {
    if (!node.status()) return {nullptr, "unknown"};
    const std::uint64_t value = node.ports() >> shift & detail::low_bits(bits);
    return {value, hexadecimal(value, bits)};
  }

  [[nodiscard]] std::function<void()> prepare(std::string_view name, std::string_view text) const {
    const auto value = parse_unsigned(text, false);
    if (!value) throw UsageError(fmt::format("'{}' takes a whole number, not '{}'", name, text));
    if (*value > detail::low_bits(bits))
      fail("{} does not fit in the {} bits of '{}'", text, bits, name);
    const std::uint64_t mask = detail::low_bits(bits) << shift;
    const std::uint64_t inputs = detail::low_bits(8 * node.info().input_ports);
    if ((mask & ~inputs) == 0 || (*value << shift & inputs) != 0) {
      fail("'{}={}' sets an input: the first {} ports of this node are inputs", name, text,
           node.info().input_ports);
    }
    return [&target = node, placed = *value << shift, mask] {
      target.set_ports(static_cast<std::uint32_t>(placed), static_cast<std::uint32_t>(mask));
    };
  }
};

bool is_pattern(const Field& field) {
  return field.type == Field::Type::bits || field.type == Field::Type::stream;
}

Reading whole(std::int64_t value) { return {value, std::to_string(value)}; }

bool on_or_off(std::string_view name, std::string_view text) {
  const std::string word = detail::lower_case(text);
  if (word == "1" || word == "on" || word == "true") return true;
  if (word == "0" || word == "off" || word == "false") return false;
  throw UsageError(fmt::format("'{}' takes 0 or 1, not '{}'", name, text));
}

std::vector<std::string> field_names(Board& board, Field::Direction left_out) {
  std::vector<std::string> names;
  for (const Remote* remote : board.smart_serial().remotes()) {
    for (const Field& field : remote->info().process_data) {
      if (field.direction == left_out || field.type == Field::Type::pad) continue;
      const auto alike =
          std::ranges::count_if(remote->info().process_data, [&](const Field& other) {
            return other.direction != left_out && detail::same_name(other.name, field.name);
          });
      names.push_back(fmt::format("{}.{}", remote->info().channel,
                                  alike > 1 ? field.name : detail::lower_case(field.name)));
    }
  }
  return names;
}

}  // namespace

std::function<Reading()> find_input(Board& board, std::string_view text) {
  Name name(text);
  if (name.owner == "node") return [ports = NodePorts(board, name)] { return ports.read(); };
  if (name.owner == "encoder") {
    return [&encoder = board.encoder(name.number())] { return whole(encoder.position()); };
  }
  if (name.owner == "gpio")
    return [&pin = board.gpio(name.number())] { return whole(pin.get() ? 1 : 0); };

  Remote& remote = name.remote(board);
  const Input input = name.in_mode(remote, [&] { return remote.input(name.item); });
  name.check_bit(input.field());
  return [&remote, input, bit = name.bit]() -> Reading {
    // With a fault of its own a remote still answers; otherwise the value would be an old one.
    const Status status = remote.status();
    if (!status && status.code != Status::Code::remote_fault) return {nullptr, "unknown"};
    if (bit) return whole(input.bit(*bit) ? 1 : 0);
    if (is_pattern(input.field()))
      return {input.raw(), hexadecimal(input.raw(), input.field().bits)};
    return {input.get(), fmt::format("{:g}{}", input.get(), unit_suffix(input.field()))};
  };
}

std::function<void()> prepare_assignment(Board& board, std::string_view assignment) {
  // A name may have an equals sign in it, and a value may not.
  const std::size_t equals = assignment.rfind('=');
  if (equals == std::string_view::npos)
    throw UsageError(fmt::format("'{}' is not NAME=VALUE", assignment));
  const std::string_view target = assignment.substr(0, equals);
  const std::string_view text = assignment.substr(equals + 1);
  Name name(target);
  if (name.owner == "node") return NodePorts(board, name).prepare(target, text);
  if (name.owner == "encoder") throw UsageError("an encoder cannot be set");
  if (name.owner == "gpio") {
    Gpio& pin = board.gpio(name.number());
    if (!board.armed()) pin.configure(Gpio::Mode::output);
    return [&pin, on = on_or_off(target, text)] { pin.set(on); };
  }

  Remote& remote = name.remote(board);
  Output output = name.in_mode(remote, [&] { return remote.output(name.item); });
  const Field& field = output.field();
  name.check_bit(field);
  if (name.bit) {
    return [output, bit = *name.bit, on = on_or_off(target, text)]() mutable {
      output.set_bit(bit, on);
    };
  }
  if (field.type == Field::Type::boolean) {
    return [output, on = on_or_off(target, text)]() mutable { output.set(on ? 1 : 0); };
  }
  if (is_pattern(field)) {
    const auto raw = parse_unsigned(text, false);
    if (!raw) throw UsageError(fmt::format("'{}' takes a whole number, not '{}'", target, text));
    if (*raw > detail::low_bits(field.bits))
      fail("{} does not fit in the {} bits of '{}'", text, field.bits, field.name);
    return [output, raw = *raw]() mutable { output.set_raw(raw); };
  }

  const double value = parse_real(target, text);
  double low = std::min(field.min, field.max);
  double high = std::max(field.min, field.max);
  if (high == low) {
    const bool has_sign = field.type == Field::Type::signed_number;
    high = field.type == Field::Type::floating ? HUGE_VAL
                                               : std::ldexp(1, field.bits - (has_sign ? 1 : 0)) - 1;
    low = has_sign || field.type == Field::Type::floating ? -high - 1 : 0;
  }
  // The limits came as 32-bit floats.
  if (static_cast<float>(value) < static_cast<float>(low) ||
      static_cast<float>(value) > static_cast<float>(high)) {
    fail("'{}' takes {:g} to {:g}{}, not {}", field.name, low, high, unit_suffix(field), text);
  }
  return [output, value]() mutable { output.set(value); };
}

std::vector<std::string> input_names(Board& board) {
  std::vector<std::string> names = field_names(board, Field::Direction::output);
  for (int i = 0; i < board.encoder_count(); ++i) names.push_back(fmt::format("encoder.{}", i));
  for (std::size_t i = 0; i < board.info().pins.size(); ++i) {
    if (board.info().pins[i].tag == 0) names.push_back(fmt::format("gpio.{}", i));
  }
  std::ranges::copy(node_names(nodes_of(board)), std::back_inserter(names));
  return names;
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
  std::vector<std::string> names = field_names(board, Field::Direction::input);
  for (const MotionnetNode* node : nodes_of(board)) {
    for (int port = node->info().input_ports; port < 4; ++port)
      names.push_back(fmt::format("node.{}.{}", node->info().address, port));
  }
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
