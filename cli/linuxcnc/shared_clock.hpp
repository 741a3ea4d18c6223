#pragma once

#include <chrono>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace fieldloom::cli {

/// Decides whose turn it is among the threads that live on simulated time.
///
/// A *member* is awake from joining until it sleeps, and no turn comes while one is awake. So only
/// one runs at a time, in an order that the computer's load cannot change. Any other client is a
/// *guest*: it may sleep too, but nobody waits for it once it has woken.
///
/// The clock starts *held*: time then moves only as far as a guest sleeps. That keeps it still
/// while LinuxCNC loads its files, except when its driver waits for the board.
class SharedClock {
 public:
  struct Turn {
    int client = 0;
    std::chrono::nanoseconds time{};
  };

  void join(int client, const std::string& name);
  void leave(int client);
  void sleep(int client, std::chrono::nanoseconds until);
  void wake(int client);
  void hold(bool held) { held_ = held; }

  /// Of two that are due together, members go first, in the order in which they joined.
  [[nodiscard]] std::optional<Turn> next_turn() const;
  [[nodiscard]] bool is_member(int client) const;
  [[nodiscard]] std::vector<std::string> members() const;
  /// The name of a member that is awake.
  [[nodiscard]] std::optional<std::string> awaited() const;

 private:
  struct Member {
    int client = 0;
    std::string name;
  };

  std::vector<Member> members_;
  std::map<int, std::chrono::nanoseconds> sleepers_;
  bool held_ = true;
};

/// Keeps simulated time from running ahead of wall time. Time that a slow computer lost is never
/// made up.
class Pacer {
 public:
  /// How long to wait, at `wall`, before simulating from `now` to `until`. If that is nothing, the
  /// step counts as taken.
  std::chrono::nanoseconds wait_before(std::chrono::nanoseconds now, std::chrono::nanoseconds until,
                                       std::chrono::nanoseconds wall);

 private:
  struct Mark {
    std::chrono::nanoseconds simulated;
    std::chrono::nanoseconds wall;
  };
  std::optional<Mark> last_;
};

}  // namespace fieldloom::cli
