#include "motionnet/driver.hpp"

#include "fail.hpp"

namespace fieldloom::detail {
namespace {

constexpr int kNodePorts = 4;

/// node.ADDRESS[.PORT]
struct NodeName {
  int address = 0;
  std::optional<int> port;

  static std::optional<NodeName> parse(std::string_view name) {
    if (const auto address = number_after("node.", name)) return NodeName{*address, std::nullopt};
    const std::size_t dot = name.rfind('.');
    const auto address = number_after("node.", name.substr(0, dot));
    const auto port = parse_number<int>(name.substr(dot + 1));
    return address && port ? std::optional(NodeName{*address, port}) : std::nullopt;
  }
};

/// One port of a node, or all four.
Point node_point(MotionnetNode& node, std::optional<int> port, PointInfo::Direction direction) {
  if (port && (*port < 0 || *port >= kNodePorts)) fail("a node has ports 0 to 3, not {}", *port);
  const PointInfo info{
      .name = fmt::format("node.{}{}", node.info().address, port ? fmt::format(".{}", *port) : ""),
      .type = PointInfo::Type::bits,
      .bits = port ? 8 : 8 * kNodePorts};
  const int shift = 8 * port.value_or(0);
  const std::uint64_t mask = low_bits(info.bits) << shift;
  if (direction == PointInfo::Direction::input) {
    return Point::input(info, [&node, shift, mask]() -> std::optional<Point::Value> {
      if (!node.status()) return std::nullopt;
      return (node.ports() & mask) >> shift;
    });
  }
  return Point::output(info, [&node, shift, mask, name = info.name](Point::Value value) {
    const std::uint64_t placed = std::get<std::uint64_t>(value) << shift;
    const std::uint64_t inputs = low_bits(8 * node.info().input_ports);
    if ((mask & ~inputs) == 0 || (placed & inputs) != 0) {
      fail("'{}=0x{:X}' sets an input: the first {} ports of this node are inputs", name,
           placed >> shift, node.info().input_ports);
    }
    node.set_ports(static_cast<std::uint32_t>(placed), static_cast<std::uint32_t>(mask));
  });
}

void refuse_node_point(std::string_view name) {
  if (NodeName::parse(name)) MotionnetDriver::centre_of(nullptr);
}

}  // namespace

Motionnet& MotionnetDriver::centre_of(MotionnetDriver* driver) {
  if (driver == nullptr) fail("this board's gateware has no Motionnet centre");
  if (!driver->centre_) {
    fail("another program has armed the board, and finding its nodes would stop them");
  }
  return *driver->centre_;
}

// When the board is opened, discover() does this with a reset.
void MotionnetDriver::make_safe(Situation /*situation*/) {
  if (centre_) centre_->halt();
}

void MotionnetDriver::discover() {
  centre_ =
      std::make_unique<MotionnetCentre>(board_.registers, module(), board_.options, board_.armed);
}

Status MotionnetDriver::resume() {
  centre_->resume();
  return {};
}

void MotionnetDriver::interrupt(Status::Code why) noexcept {
  if (centre_) centre_->give_up(why);
}

void MotionnetDriver::add_reads(Datagram& datagram, const Cycle& /*cycle*/) noexcept {
  centre_->add_reads(datagram);
}

void MotionnetDriver::add_writes(Datagram& datagram, const Cycle& /*cycle*/) noexcept {
  centre_->add_writes(datagram);
}

Status MotionnetDriver::take_reply(const Datagram& datagram, const Cycle& cycle) noexcept {
  return centre_->take_reply(datagram, cycle.sent_at, now());
}

std::vector<Point> MotionnetDriver::points() {
  std::vector<Point> all;
  if (!centre_) return all;
  for (MotionnetNode* node : centre_->nodes())
    all.push_back(node_point(*node, std::nullopt, PointInfo::Direction::input));
  for (MotionnetNode* node : centre_->nodes()) {
    for (int port = node->info().input_ports; port < kNodePorts; ++port)
      all.push_back(node_point(*node, port, PointInfo::Direction::output));
  }
  return all;
}

std::optional<Point> MotionnetDriver::find_point(std::string_view name,
                                                 PointInfo::Direction direction) {
  const auto parsed = NodeName::parse(name);
  if (!parsed) return std::nullopt;
  return node_point(centre_of(this).node(parsed->address), parsed->port, direction);
}

std::vector<ModuleKind> motionnet_kinds() {
  return {{DriverKind::of<MotionnetDriver>(kTagMotionnet), "Motionnet", 8, false, nullptr,
           "node.ADDRESS[.PORT]", refuse_node_point}};
}

}  // namespace fieldloom::detail
