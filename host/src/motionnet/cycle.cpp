// The part of MotionnetCentre that is in the cyclic path.
#include <algorithm>
#include <utility>

#include "motionnet/motionnet_centre.hpp"

namespace fieldloom::detail {

std::chrono::nanoseconds MotionnetCentre::slowed(
    std::chrono::nanoseconds at_full_speed) const noexcept {
  return at_full_speed * (8 >> speed_);
}

// Every node at the end of the longest cable, and the longest message with the longest reply.
std::chrono::nanoseconds MotionnetCentre::longest_cycle() const noexcept {
  const auto nodes = table_.nodes();
  const bool messages =
      std::ranges::any_of(nodes, [](const auto* node) { return node->info().max_words != 0; });
  return slowed(std::chrono::microseconds(9 * std::ssize(nodes) + (messages ? 300 : 40)));
}

void MotionnetCentre::search() noexcept {
  next_to_search_ = 0;
  break_signalled_ = false;
  clear_break_ = true;
}

Status MotionnetCentre::send(const MotionnetNode& node,
                             std::span<const std::uint16_t> words) noexcept {
  using enum Status::Code;
  const NodeInfo& info = node.info();
  if (message_status_.code == message_pending) return message_status_;
  if (table_.find(info.address) != &node) return {node_excluded, info.address};
  if (words.empty() || std::ssize(words) > info.max_words) {
    return {message_unfit, info.address, static_cast<std::uint32_t>(info.max_words)};
  }
  if (!armed_) return {not_armed, info.address};
  if (const Status status = node.status(); !status && status.code != node_joining) return status;
  std::ranges::copy(words, message_.begin());
  message_words_ = words.size();
  message_status_ = {message_pending, info.address};
  axes_may_move_ = true;
  return {};
}

std::span<const std::uint16_t> MotionnetCentre::reply() const noexcept {
  return {message_.data(), message_status_ ? message_words_ : 0};
}

void MotionnetCentre::give_up(Status::Code why) noexcept {
  const bool went = job_.abandon() && task_ == Task::message;
  if (message_status_.code == Status::Code::message_pending) {
    message_status_.code =
        went ? Status::Code::message_unconfirmed : Status::Code::message_not_sent;
  }
  task_ = Task::none;
  next_to_search_ = centre::kNodes;
  running_ = false;
  table_.suspend(why);
}

void MotionnetCentre::take_probe(std::size_t address) noexcept {
  constexpr unsigned kDataType = 0x8000;
  const auto words = job_.reply();
  if (job_.outcome() != centre::Outcome::answered || words.size() < 2) return;
  const bool data_node = (words[0] & kDataType) != 0;
  table_.add({static_cast<int>(address), std::min(words[1] & 7, 4),
              data_node ? 4 * ((words[0] & 0x1F) + 1) : 0, words[1] >> 4});
}

void MotionnetCentre::begin_task() noexcept {
  if (message_status_.code == Status::Code::message_pending) {
    task_ = Task::message;
    job_.begin(centre::kSend + static_cast<std::uint32_t>(message_status_.unit),
               std::span(message_).first(message_words_));
    return;
  }
  while (searching() && table_.find(static_cast<int>(next_to_search_)) != nullptr)
    ++next_to_search_;
  if (!searching()) return;
  task_ = Task::probe;
  probed_ = next_to_search_;
  job_.begin(centre::kAttributes + static_cast<std::uint32_t>(probed_));
}

void MotionnetCentre::end_task() noexcept {
  using enum Status::Code;
  if (std::exchange(task_, Task::none) == Task::probe) {
    take_probe(probed_);
    if (next_to_search_ == probed_) ++next_to_search_;
    return;
  }
  constexpr std::array kCodes{message_not_sent, ok, message_refused, message_unconfirmed,
                              message_unanswered};
  const auto outcome = static_cast<std::size_t>(job_.outcome());
  message_status_.code = outcome < kCodes.size() ? kCodes[outcome] : message_unconfirmed;
  std::ranges::copy(job_.reply(), message_.begin());
  message_words_ = job_.reply().size();
}

void MotionnetCentre::add_reads(Datagram& datagram) noexcept {
  if (clear_break_) datagram.write(base_ + centre::kCommand, centre::kClearBreak);
  table_.add_reads(datagram);
  job_.add_reads(datagram);
  status_ = datagram.read(base_ + centre::kCommand);
}

void MotionnetCentre::add_writes(Datagram& datagram) noexcept {
  outputs_may_be_held_ = outputs_may_be_held_ || armed_;
  table_.add_outputs(datagram, armed_);
  table_.add_tables(datagram);
  if (task_ == Task::none) begin_task();
  job_.add_writes(datagram);
}

Status MotionnetCentre::take_reply(const Datagram& datagram, std::chrono::nanoseconds sent_at,
                                   std::chrono::nanoseconds now) noexcept {
  const std::uint32_t status = datagram.word(status_);
  clear_break_ = false;
  break_signalled_ = (status & centre::kBreak) != 0;
  if (running_ && (status & centre::kCycling) == 0) give_up(Status::Code::motionnet_stopped);

  // The reads came before the writes.
  const Status nodes = table_.take_reply(datagram, sent_at);
  table_.tables_written(now, 4 * longest_cycle());
  if (job_.take_reply(datagram)) end_task();
  return wanted_ && !running_ ? Status{Status::Code::motionnet_stopped} : nodes;
}

}  // namespace fieldloom::detail
