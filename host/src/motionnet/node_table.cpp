#include "motionnet/node_table.hpp"

#include <algorithm>
#include <utility>

#include "first_of.hpp"

namespace fieldloom::detail {

Status NodeTable::Node::status() const noexcept {
  using enum Status::Code;
  if (state == State::absent || state == State::excluded) return {node_excluded, about.address};
  if (state == State::lost) return {node_lost, about.address, refusal};
  if (table->suspended_ != ok) return {table->suspended_, about.address};
  return state == State::running ? Status{} : Status{node_joining, about.address};
}

std::uint32_t NodeTable::Node::input_mask() const noexcept {
  return static_cast<std::uint32_t>(low_bits(8 * about.input_ports));
}

void NodeTable::Node::set_ports(std::uint32_t value, std::uint32_t mask) noexcept {
  if (included()) outputs = ((outputs & ~mask) | (value & mask)) & ~input_mask();
}

void NodeTable::Node::watch(unsigned ports) noexcept {
  watched = ports & ((1U << about.input_ports) - 1);
  table->tables_stale_ = true;
}

void NodeTable::Node::restore() noexcept { change_to(State::joining); }

void NodeTable::Node::change_to(State next) noexcept {
  if (state == State::absent) return;
  state = next;
  outputs = 0;
  changed = 0;
  table->tables_stale_ = true;
}

// The flags are cleared just after they are read. A change in between shows in the value.
void NodeTable::Node::take_inputs(std::uint32_t value, unsigned flags) noexcept {
  std::uint32_t different = (value ^ inputs) & input_mask();
  if (about.max_words != 0) different &= ~0xFFU | (value & 1U);
  for (unsigned port = 0; port < 4; ++port)
    flags |= (different >> (8 * port) & 0xFF) != 0 ? 1U << port : 0;
  changed = flags & watched;
  inputs = value & input_mask();
}

NodeTable::NodeTable(std::uint32_t base) : base_(base) {
  handles_.reserve(nodes_.size());
  for (Node& node : nodes_) node.table = this;
}

MotionnetNode* NodeTable::find(int address) noexcept {
  const auto index = static_cast<std::size_t>(address);
  return index < nodes_.size() && nodes_[index].state != Node::State::absent ? &nodes_[index]
                                                                             : nullptr;
}

void NodeTable::add(const NodeInfo& info) noexcept {
  Node& node = nodes_[static_cast<std::size_t>(info.address)];
  node.about = info;
  node.inputs = 0;
  node.state = Node::State::excluded;
  node.restore();
  node.watch(node.watched);
  handles_.clear();
  for (Node& each : nodes_) {
    if (each.state != Node::State::absent) handles_.push_back(&each);
  }
}

void NodeTable::clear() noexcept {
  for (Node& node : nodes_) node.change_to(Node::State::absent);
  handles_.clear();
}

void NodeTable::suspend(Status::Code status) noexcept {
  suspended_ = status;
  for (Node& node : nodes_) node.outputs = node.changed = 0;
}

void NodeTable::restart() noexcept {
  suspend(Status::Code::ok);
  tables_stale_ = true;
  for (Node& node : nodes_) {
    if (node.state != Node::State::excluded) node.restore();
  }
}

std::bitset<centre::kNodes> NodeTable::excluded() const noexcept {
  std::bitset<centre::kNodes> found;
  for (std::size_t i = 0; i < nodes_.size(); ++i)
    found[i] = nodes_[i].state == Node::State::excluded;
  return found;
}

bool NodeTable::any_included() const noexcept {
  return std::ranges::any_of(nodes_, &Node::included);
}

template <typename Visit>
void NodeTable::for_each_run(Visit visit) const noexcept {
  constexpr std::size_t kLongestRun = 32;
  for (std::size_t first = 0, count = 0; first < nodes_.size();
       first += std::max<std::size_t>(count, 1)) {
    count = 0;
    while (count < kLongestRun && first + count < nodes_.size() &&
           nodes_[first + count].state != Node::State::absent)
      ++count;
    if (count != 0) visit(first, count);
  }
}

void NodeTable::add_reads(Datagram& datagram) noexcept {
  flags_lost_ = std::exchange(reply_missing_, true);
  if (std::exchange(tables_sent_, false)) tables_stale_ = true;
  if (handles_.empty()) return;
  errors_ = datagram.read(base_ + centre::kErrors, 4);
  interrupt_status_ = datagram.read(base_ + centre::kInterruptStatus);

  std::size_t end = 0;
  for (std::size_t i = 0; i < nodes_.size(); ++i) {
    if (nodes_[i].watched == 0) continue;
    if (end == 0) first_flag_word_ = i / 4;
    end = i / 4 + 1;
  }
  if (end != 0) {
    std::array<std::uint32_t, centre::kNodes / 4> all{};
    all.fill(0xFFFF);
    const auto address =
        base_ + centre::kChanges + 4 * static_cast<std::uint32_t>(first_flag_word_);
    flags_ = datagram.read(address, end - first_flag_word_);
    datagram.write(address, std::span(all).first(end - first_flag_word_));
  }

  for_each_run([&](std::size_t first, std::size_t count) {
    const auto place =
        datagram.read(base_ + centre::kPorts + 8 * static_cast<std::uint32_t>(first), 2 * count);
    for (std::size_t i = 0; i < count; ++i) nodes_[first + i].place = {place.offset + 8 * i};
  });
}

void NodeTable::add_outputs(Datagram& datagram, bool armed) const noexcept {
  for_each_run([&](std::size_t first, std::size_t count) {
    std::array<std::uint32_t, centre::kNodes> words{};
    for (std::size_t i = 0; armed && i < 2 * count; ++i)
      words[i] = nodes_[first + i / 2].outputs >> (i % 2 * 16) & 0xFFFF;
    datagram.write(base_ + centre::kPorts + 8 * static_cast<std::uint32_t>(first),
                   std::span(words).first(2 * count));
  });
}

void NodeTable::add_tables(Datagram& datagram) noexcept {
  tables_sent_ = std::exchange(tables_stale_, false);
  if (!tables_sent_) return;
  std::array<std::uint32_t, centre::kNodes / 2> info{};
  std::array<std::uint32_t, centre::kNodes / 4> watched{};
  std::array<std::uint32_t, centre::kNodes / 16> forgiven{};
  for (std::size_t i = 0; i < nodes_.size(); ++i) {
    const Node& node = nodes_[i];
    if (node.state < Node::State::settling) forgiven[i / 16] |= 1U << i % 16;
    if (node.state == Node::State::absent) continue;
    info[i / 2] |= ((node.included() ? centre::kInUse : 0) |
                    (node.about.max_words != 0 ? centre::kDataNode : 0) |
                    static_cast<std::uint32_t>(node.about.input_ports))
                   << (i % 2 * 8);
    watched[i / 4] |= node.watched << (i % 4 * 4);
  }
  datagram.write(base_ + centre::kErrors, forgiven);
  datagram.write(base_ + centre::kWatched, watched);
  datagram.write(base_ + centre::kInfo, info);
}

void NodeTable::tables_written(std::chrono::nanoseconds now,
                               std::chrono::nanoseconds settling) noexcept {
  if (!std::exchange(tables_sent_, false)) return;
  for (Node& node : nodes_) {
    if (node.state != Node::State::joining) continue;
    node.state = Node::State::settling;
    node.settled_at = now + settling;
  }
}

Status NodeTable::take_reply(const Datagram& datagram, std::chrono::nanoseconds now) noexcept {
  reply_missing_ = false;
  Status worst;
  for (std::size_t i = 0; i < nodes_.size(); ++i) {
    Node& node = nodes_[i];
    // A node that has only just joined still has its old flag and its old inputs in this reply.
    if (node.state >= Node::State::settling && suspended_ == Status::Code::ok) {
      if ((datagram.word(errors_, i / 16) >> i % 16 & 1U) != 0) {
        const std::uint32_t latest = datagram.word(interrupt_status_);
        node.refusal = (latest & 0xF3F) == (0x100 | i) ? 1 : 0;
        node.change_to(Node::State::lost);
      } else if (now >= node.settled_at) {
        node.state = Node::State::running;
        const unsigned flags =
            node.watched == 0 ? 0 : datagram.word(flags_, i / 4 - first_flag_word_) >> (i % 4 * 4);
        node.take_inputs(datagram.word(node.place) | datagram.word(node.place, 1) << 16,
                         flags_lost_ ? ~0U : flags);
      }
    }
    if (node.state == Node::State::lost) worst = first_of(worst, node.status());
  }
  return worst;
}

}  // namespace fieldloom::detail
