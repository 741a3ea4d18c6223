// A gateware UART's port and its carrier are all of the library that two threads may share.
#include "fieldloom/pioc101.hpp"
#include "support/bench.hpp"
#include "support/device_rig.hpp"
#include "uart/uart_channel.hpp"

namespace fieldloom::test {
namespace {

/// Lets another thread read the simulated time.
class CopiedClock final : public LinkWrapper {
 public:
  using LinkWrapper::LinkWrapper;
  [[nodiscard]] std::chrono::nanoseconds now() const noexcept override { return now_; }
  void sleep_until(std::chrono::nanoseconds time) noexcept override {
    LinkWrapper::sleep_until(time);
    now_ = LinkWrapper::now();
  }

 private:
  std::atomic<std::chrono::nanoseconds> now_{};
};

TEST(UartThreads, ADriverOnOneThreadRidesOnTheCyclesOfAnother) {
  auto machine =
      sim::Simulation::from_text("version = 1\n[[uart]]\n" + device("pioc101", "baud = 125000"));
  Board board(std::make_unique<CopiedClock>(machine.link()));
  std::atomic<int> waits = 0;
  const auto port = board.uart(0, {}, [&] {
    const auto before = board.now();
    for (++waits; board.now() == before;) std::this_thread::yield();
  });
  // A cycle runs only if one is waited for, so that a stalled thread cannot miss a deadline.
  const std::jthread servo([&](const std::stop_token& stop) {
    for (; !stop.stop_requested(); std::this_thread::yield()) {
      if (waits.exchange(0) == 0) continue;
      EXPECT_TRUE(board.exchange());
      board.wait_next(500us);
    }
  });
  Pioc101 chip(*port, 0, {125000});
  chip.initialise(1);
  for (std::uint8_t value = 0; value < 50; ++value) {
    chip.output({{value}});
    ASSERT_EQ(chip.input(1).ports[0], value);
  }
}

TEST(UartThreads, AnOrderThatWaitsForRoomCanBeWithdrawnAtAnyMoment) {
  using Stage = detail::UartChannel::Stage;
  detail::UartChannel channel(ModuleInfo{}, 0);
  Datagram datagram;
  const auto carry = [&] {
    datagram.clear();
    channel.add(datagram, {});
    channel.lose_reply();
  };
  const detail::UartChannel::Order order{.set_up = {}, .size = 32};
  // No reply ever says that a character has left, so the FIFO fills and stays full.
  for (int i = 0; i < 100 && channel.stage() != Stage::posted; ++i) {
    channel.post(order);
    carry();
  }
  ASSERT_EQ(channel.stage(), Stage::posted);
  channel.withdraw();

  const std::jthread carrier([&](const std::stop_token& stop) {
    while (!stop.stop_requested()) carry();
  });
  for (int i = 0; i < 200'000; ++i) {
    channel.post(order);
    channel.withdraw();
    ASSERT_EQ(channel.stage(), Stage::none) << i;
  }
}

}  // namespace
}  // namespace fieldloom::test
