#include "linuxcnc/shared_clock.hpp"

#include <algorithm>

namespace fieldloom::cli {

void SharedClock::join(int client, const std::string& name) {
  leave(client);
  members_.push_back({client, name});
}

void SharedClock::leave(int client) {
  std::erase_if(members_, [&](const Member& member) { return member.client == client; });
  sleepers_.erase(client);
}

void SharedClock::sleep(int client, std::chrono::nanoseconds until) { sleepers_[client] = until; }

void SharedClock::wake(int client) { sleepers_.erase(client); }

std::optional<SharedClock::Turn> SharedClock::next_turn() const {
  std::optional<Turn> first;
  const auto consider = [&](int client, std::chrono::nanoseconds time) {
    if (!first || time < first->time) first = Turn{client, time};
  };
  for (const Member& member : members_) {
    const auto sleeper = sleepers_.find(member.client);
    if (sleeper == sleepers_.end()) return std::nullopt;
    consider(member.client, sleeper->second);
  }
  const bool guest_sleeps = sleepers_.size() > members_.size();
  if (held_ && !guest_sleeps) return std::nullopt;
  for (const auto& [client, time] : sleepers_) consider(client, time);
  return first;
}

bool SharedClock::is_member(int client) const {
  return std::ranges::count(members_, client, &Member::client) != 0;
}

std::vector<std::string> SharedClock::members() const {
  std::vector<std::string> names;
  names.reserve(members_.size());
  for (const Member& member : members_) names.push_back(member.name);
  return names;
}

std::optional<std::string> SharedClock::awaited() const {
  for (const Member& member : members_) {
    if (!sleepers_.contains(member.client)) return member.name;
  }
  return std::nullopt;
}

std::chrono::nanoseconds Pacer::wait_before(std::chrono::nanoseconds now,
                                            std::chrono::nanoseconds until,
                                            std::chrono::nanoseconds wall) {
  if (!last_) last_ = Mark{now, wall};
  const auto early = (until - last_->simulated) - (wall - last_->wall);
  if (early.count() > 0) return early;
  last_ = Mark{until, wall};
  return {};
}

}  // namespace fieldloom::cli
