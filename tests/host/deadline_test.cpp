// What never answers, or never ends.
#include "link/lbp16.hpp"
#include "link/uart_device.hpp"
#include "models/pty.hpp"
#include "support/bench.hpp"
#include "support/process.hpp"

namespace fieldloom::test {
namespace {

/// Each request takes a second of a clock that costs no simulation.
class StuckLink : public LinkWrapper {
 public:
  enum class Stuck { silent, busy };

  StuckLink(std::unique_ptr<Link> inner, Stuck stuck)
      : LinkWrapper(std::move(inner)), stuck_(stuck) {}

  LinkResult transact(std::span<const std::uint8_t> request, std::span<std::uint8_t> reply,
                      std::chrono::nanoseconds timeout) noexcept override {
    lost_ += 1s;
    if (stuck_ == Stuck::silent) return LinkResult::timeout;
    const LinkResult result = LinkWrapper::transact(request, reply, timeout);
    const ByteList poll = read_command(kCommand);
    if (std::ranges::equal(request.first(4), poll)) reply[1] = 0x09;
    return result;
  }
  [[nodiscard]] std::chrono::nanoseconds now() const noexcept override {
    return LinkWrapper::now() + lost_;
  }
  void sleep_until(std::chrono::nanoseconds time) noexcept override {
    LinkWrapper::sleep_until(time - lost_);
  }

 private:
  Stuck stuck_;
  std::chrono::nanoseconds lost_{};
};

std::string error_of_opening(StuckLink::Stuck stuck) {
  auto link = std::make_unique<StuckLink>(sim::Simulation::from_text(kBare).link(), stuck);
  return error_of([&] { Board(std::move(link), card_options()); });
}

TEST(Deadlines, ASilentBoardAndAMasterThatStaysBusyAreNamed) {
  EXPECT_THAT(error_of_opening(StuckLink::Stuck::silent), HasSubstr("the board did not answer"));
  EXPECT_THAT(error_of_opening(StuckLink::Stuck::busy), HasSubstr("did not finish command 0x09"));
}

TEST(Deadlines, AWriteToATerminalThatNobodyReadsEnds) {
  const TemporaryFolder folder;
  const sim::Pty pty(folder.path("tty"));
  const auto tty = detail::open_tty(folder.path("tty"), 9600);
  EXPECT_EQ(tty->write(ByteList(1 << 20), tty->now() + 10ms), LinkResult::timeout);
}

TEST(Datagrams, OneThatOverflowsIsNotSentInPart) {
  auto machine = sim::Simulation::from_text(kBare);
  Datagram datagram;
  // 8 bytes each, and a request has up to 1,400.
  for (int i = 0; i < 176; ++i) datagram.write(kLeds, 0x8000'0000);
  EXPECT_EQ(datagram.send(*machine.link(), 1ms), LinkResult::failed);
  EXPECT_EQ(machine.get("board.leds"), 0);
}

}  // namespace
}  // namespace fieldloom::test
