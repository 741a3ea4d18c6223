// However a Board ends, and whatever went before, everything ends off.
#include <random>

#include "support/bench.hpp"
#include "support/centre_rig.hpp"

namespace fieldloom::test {
namespace {

/// Neither the remote nor the node has a watchdog, so only the library can turn them off.
const std::string kNoWatchdogs = R"(version = 1
[[remote]]
channel = 0
name = 'r'
watchdog_ms = 0
field = [{name = 'out', bits = 8, direction = 'output'}]
)" + node_at(0, "hold_outputs = true");

struct Losses {
  int requests = 0;
  int replies = 0;
  int after = 0;  ///< So many round trips go well first.
};

/// Loses round trips at once, without waiting for their deadlines.
class LossyLink final : public LinkWrapper {
 public:
  LossyLink(std::unique_ptr<Link> inner, Losses& losses)
      : LinkWrapper(std::move(inner)), losses_(losses) {}

  LinkResult transact(std::span<const std::uint8_t> request, std::span<std::uint8_t> reply,
                      std::chrono::nanoseconds timeout) noexcept override {
    const bool due = losses_.after-- <= 0;
    if (due && losses_.requests-- > 0) return LinkResult::timeout;
    const LinkResult result = LinkWrapper::transact(request, reply, timeout);
    return due && losses_.replies-- > 0 ? LinkResult::timeout : result;
  }

 private:
  Losses& losses_;
};

class Ending : public testing::Test {
 protected:
  static constexpr auto kWatchdogTime = 2ms;

  Ending() {
    for (const char* name : {"r.out", "node0.out2", "gpio20.out"}) {
      world_of(machine_).signals().find(name).listen([this, name] {
        EXPECT_TRUE(may_switch_on_ || !is_on(name)) << name << " came on after" << history_;
      });
    }
  }

  bool is_on(const std::string& name) { return (machine_.get(name) != 0) != (name[0] == 'g'); }
  int things_on() {
    return static_cast<int>(std::ranges::count_if(std::array{"r.out", "node0.out2", "gpio20.out"},
                                                  [&](const char* name) { return is_on(name); }));
  }

  void open() {
    BoardOptions options = no_channels();
    options.channels[0].enabled = true;
    losses_ = {};
    history_.clear();
    board_.emplace(std::make_unique<LossyLink>(machine_.link(), losses_), options);
    board_->gpio(20).configure(Gpio::Mode::inverted_output);
  }
  /// What the last exchange sent may still be on its way.
  void forbid_switching_on() {
    machine_.run_for(200us);
    may_switch_on_ = false;
  }
  void arm() {
    forbid_switching_on();
    board_->arm(kWatchdogTime);
    may_switch_on_ = true;
  }
  void disarm() {
    forbid_switching_on();
    board_->disarm();
    EXPECT_EQ(things_on(), 0) << history_;
  }
  void command_on() {
    board_->smart_serial().remote(0).output("out").set(0xFF);
    board_->motionnet().node(0).set_ports(0xFFFF'FFFF);
    board_->gpio(20).set(true);
    for (int i = 0; i < 2; ++i) {
      static_cast<void>(board_->exchange());
      machine_.run_for(200us);
    }
  }
  void stall() {
    machine_.run_for(kWatchdogTime + 100us);
    may_switch_on_ = false;
  }
  void close() {
    forbid_switching_on();
    board_.reset();
    EXPECT_EQ(things_on(), 0) << history_;
  }

  sim::Simulation machine_ = sim::Simulation::from_text(kNoWatchdogs);
  Losses losses_;
  std::string history_;
  bool may_switch_on_ = false;
  std::optional<Board> board_;
};

TEST_F(Ending, AfterABiteThatWasSeenOrNot) {
  for (const bool seen : {false, true}) {
    open();
    arm();
    command_on();
    ASSERT_EQ(things_on(), 3);
    stall();
    ASSERT_EQ(things_on(), 2) << "a bite releases only the board's own pin";
    if (seen) {
      EXPECT_EQ(board_->exchange().code, Code::watchdog_bite);
    }
    close();
  }
}

// FIELDLOOM_SEQUENCES asks for more of them.
TEST_F(Ending, AfterAnySequenceOfCallsBitesAndLosses) {
  const char* wanted = std::getenv("FIELDLOOM_SEQUENCES");
  const unsigned long sequences = wanted == nullptr ? 20 : std::stoul(wanted);
  for (unsigned long seed = 0; seed < sequences && !HasFailure(); ++seed) {
    std::mt19937 random(seed);
    const auto below = [&](int end) { return std::uniform_int_distribution(0, end - 1)(random); };
    const auto lose = [&](int count) {
      const int requests = below(count + 1);
      losses_ = {requests, count - requests, below(2) * below(40)};
    };
    const std::vector<std::pair<const char*, std::function<void()>>> steps{
        {"arm", [&] { arm(); }},
        {"on", [&] { command_on(); }},
        {"exchange", [&] { static_cast<void>(board_->exchange()); }},
        {"arm-and-on",
         [&] {
           arm();
           command_on();
         }},
        {"stall", [&] { stall(); }},
        {"stall-and-exchange",
         [&] {
           stall();
           static_cast<void>(board_->exchange());
         }},
        {"disarm", [&] { disarm(); }},
        {"restart", [&] { board_->smart_serial().remote(0).restart(); }},
        {"lose", [&] { lose(1 + below(6)); }}};

    open();
    history_ = fmt::format(" seed {}:", seed);
    arm();
    command_on();
    for (int left = below(9); left > 0; --left) {
      const auto& [name, step] = steps.at(random() % steps.size());
      history_ += fmt::format(" {}", name);
      try {
        step();
      } catch (const Error&) {
        history_ += " (failed)";
      }
    }
    // With more losses than this, the link counts as down.
    lose(below(2));
    close();
  }
}

TEST(EndingWithUarts, WhatWaitedToBeSentAtABiteIsNeverSent) {
  auto machine = sim::Simulation::from_text("version = 1\ngateware = 'uarts_only'");
  Board board(machine.link());
  const auto port = board.uart(0, {}, [&] {
    static_cast<void>(board.exchange());
    board.wait_next(200us);
  });
  port->configure({9600});
  board.arm(2ms);
  port->write(std::vector<std::uint16_t>(30, 0x55));
  machine.run_for(3ms);

  int edges = 0;
  world_of(machine).signals().find("gpio26.out").listen([&] { ++edges; });
  board.disarm();
  machine.run_for(5ms);
  EXPECT_EQ(edges, 0);
}

}  // namespace
}  // namespace fieldloom::test
