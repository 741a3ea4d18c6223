// The host library on a simulated machine.
#pragma once

#include "fieldloom/board.hpp"
#include "support/rig.hpp"

namespace fieldloom::test {

using Code = Status::Code;

/// Only channels 0 and 1, which spares the search of the empty third one.
inline BoardOptions card_options(std::uint8_t field_mode = 0) {
  BoardOptions options;
  options.channels[0].mode = field_mode;
  options.channels[2].enabled = false;
  return options;
}

inline BoardOptions no_channels() {
  BoardOptions options;
  for (auto& channel : options.channels) channel.enabled = false;
  return options;
}

class Bench {
 public:
  explicit Bench(const std::string& toml = kCardOnly, const BoardOptions& options = card_options())
      : machine(sim::Simulation::from_text(toml)), board(machine.link(), options) {}

  Remote& remote(int channel) { return board.smart_serial().remote(channel); }

  /// Runs cycles of 250 us, and returns the last one's status.
  Status cycles(int count) {
    Status status;
    for (int i = 0; i < count; ++i) {
      status = board.exchange();
      machine.run_for(250us);
    }
    return status;
  }
  void good_cycles(int count) {
    for (int i = 0; i < count; ++i) ASSERT_EQ(cycles(1).message(), "ok");
  }

  void power_cycle(int channel) {
    for (const double on : {0, 1}) machine.set("channel" + std::to_string(channel) + ".power", on);
  }

  sim::Simulation machine;
  Board board;
};

/// Passes everything on to another link; tests override what they want to spoil.
class LinkWrapper : public Link {
 public:
  explicit LinkWrapper(std::unique_ptr<Link> inner) : inner_(std::move(inner)) {}

  LinkResult transact(std::span<const std::uint8_t> request, std::span<std::uint8_t> reply,
                      std::chrono::nanoseconds timeout) noexcept override {
    return inner_->transact(request, reply, timeout);
  }
  [[nodiscard]] std::chrono::nanoseconds now() const noexcept override { return inner_->now(); }
  void sleep_until(std::chrono::nanoseconds time) noexcept override { inner_->sleep_until(time); }

 private:
  std::unique_ptr<Link> inner_;
};

/// Shows each request to `before`, and then passes it on.
class WatchedLink final : public LinkWrapper {
 public:
  using Watcher = std::function<void(std::span<const std::uint8_t>)>;

  WatchedLink(std::unique_ptr<Link> inner, Watcher before)
      : LinkWrapper(std::move(inner)), before_(std::move(before)) {}

  LinkResult transact(std::span<const std::uint8_t> request, std::span<std::uint8_t> reply,
                      std::chrono::nanoseconds timeout) noexcept override {
    before_(request);
    return LinkWrapper::transact(request, reply, timeout);
  }

 private:
  Watcher before_;
};

}  // namespace fieldloom::test
