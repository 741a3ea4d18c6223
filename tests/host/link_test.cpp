#include <malloc.h>
#include <poll.h>
#include <sys/socket.h>

#include <random>

#include "link/framed_link.hpp"
#include "link/udp_socket.hpp"
#include "support/bench.hpp"
#include "support/process.hpp"

namespace fieldloom::test {
namespace {

using std::chrono::nanoseconds;

constexpr const char* kUartMachine = "version = 1\ngateware = 'icebreaker'\n[[card]]\n";

/// Asks the board how many datagrams it has run, this one included.
std::optional<int> count_datagrams(Link& link, nanoseconds timeout) {
  ByteList reply(2);
  if (link.transact(hex("01 59 08 00"), reply, timeout) != LinkResult::ok) return std::nullopt;
  return reply[0] + 256 * reply[1];
}

TEST(LinkUri, MistakesAreNamed) {
  const auto open = [](const std::string& uri) { return error_of([&] { Link::open(uri); }); };
  EXPECT_THAT(open("/dev/ttyUSB0"), HasSubstr("unknown link"));
  EXPECT_THAT(open("udp:"), HasSubstr("bad address"));
  EXPECT_THAT(open("udp:127.0.0.1:70000"), HasSubstr("bad address"));
  EXPECT_THAT(open("serial:"), HasSubstr("bad link"));
  EXPECT_THAT(open("serial:/dev/null?speed=1"), HasSubstr("bad link"));
  EXPECT_THAT(open(std::string("serial:/dev/null\0.1", 19)), HasSubstr("bad link"));
  EXPECT_THAT(open(std::string("udp:127.0.0.1\0.1", 16)), HasSubstr("bad address"));
  EXPECT_THAT(open("serial:/dev/null?BAUD=0"), HasSubstr("baud rate 0"));
  EXPECT_THAT(open("serial:/dev/null?baud=0"), HasSubstr("baud rate 0"));
  EXPECT_THAT(open("serial:/dev/null"), HasSubstr("not a serial port"));
  EXPECT_THAT(open("serial:/nonexistent\x1B"), HasSubstr("'/nonexistent\\x1B': No such file"));
}

/// A UDP link to a socket that the test answers by hand, with the RTL's engine.
class Udp : public testing::Test, protected MachineRig {
 protected:
  Udp() : MachineRig(kBare) {}

  /// Runs the request that is waiting, and returns its reply without sending it.
  ByteList run_request() {
    EXPECT_TRUE(socket_.wait(POLLIN, detail::monotonic_now() + 30s));
    ByteList request(2000);
    socklen_t size = sizeof peer_;
    request.resize(static_cast<std::size_t>(
        std::max<ssize_t>(0, ::recvfrom(socket_.get(), request.data(), request.size(), 0,
                                        reinterpret_cast<sockaddr*>(&peer_), &size))));
    return send(request);
  }
  void deliver(const ByteList& reply) {
    ::sendto(socket_.get(), reply.data(), reply.size(), 0, reinterpret_cast<sockaddr*>(&peer_),
             sizeof peer_);
  }

  sockaddr_in address_ = detail::resolve_udp("127.0.0.1:0");
  sockaddr_in peer_{};
  detail::Descriptor socket_ = detail::listen_udp(address_);
  std::unique_ptr<Link> link_ = Link::open("udp:" + detail::to_string(address_));
};

TEST_F(Udp, LateAndRepeatedRepliesAreNeverTakenForNewOnes) {
  const int before = send(hex("01 59 08 00")).at(0);
  std::vector<ByteList> late;
  for (int i = 0; i < 5; ++i) {
    EXPECT_EQ(count_datagrams(*link_, 1ms), std::nullopt);
    late.push_back(run_request());
  }
  deliver(late[0]);
  const std::jthread board([&] {
    const ByteList reply = run_request();
    for (const ByteList& stale : late) deliver(stale);
    deliver({1});
    deliver(reply);
    deliver(reply);
    deliver(run_request());
  });
  EXPECT_EQ(count_datagrams(*link_, 30s), before + 6) << "and nothing was sent twice";
  EXPECT_EQ(count_datagrams(*link_, 30s), before + 7);
}

TEST_F(Udp, AReplyOfTheWrongLengthFails) {
  const std::jthread board([&] { deliver(run_request() + ByteList{0}); });
  ByteList reply(4);
  EXPECT_EQ(link_->transact(read_command(0x100), reply, 30s), LinkResult::failed);
}

TEST_F(Udp, AThousandFailedSendsUseNoMemory) {
  socket_ = detail::Descriptor();
  const ByteList request = write_command(0, 0);
  const std::size_t before = ::mallinfo2().uordblks;
  for (int i = 0; i < 1000; ++i) ASSERT_NE(link_->transact(request, {}, 100us), LinkResult::ok);
  EXPECT_EQ(::mallinfo2().uordblks, before);
  EXPECT_THAT(error_of([&] { Board{std::move(link_)}; }), HasSubstr("nothing is listening"));
}

/// The simulated UART, with bytes lost or damaged as `spoil` decides.
class NoisyPort final : public detail::BytePort {
 public:
  explicit NoisyPort(BytePort& inner) : inner_(inner) {}

  LinkResult write(detail::Bytes bytes, nanoseconds deadline) noexcept override {
    ByteList copy(bytes.begin(), bytes.end());
    spoil(copy, true);
    return inner_.write(copy, deadline);
  }
  std::optional<std::size_t> read(std::span<std::uint8_t> bytes,
                                  nanoseconds deadline) noexcept override {
    ByteList copy(bytes.size() - 3);
    copy.resize(inner_.read(copy, std::min(deadline - skipped_, inner_.now() + 100us)).value_or(0));
    // After this much silence nothing more comes, so the rest of the wait need not be simulated.
    if (copy.empty()) skipped_ += std::max(deadline - now(), 0ns);
    spoil(copy, false);
    std::ranges::copy(copy, bytes.begin());
    return copy.size();
  }
  void discard() noexcept override { inner_.discard(); }
  bool set_baud(int baud) noexcept override { return inner_.set_baud(baud); }
  [[nodiscard]] int baud() const noexcept override { return inner_.baud(); }
  [[nodiscard]] nanoseconds now() const noexcept override { return inner_.now() + skipped_; }
  void sleep_until(nanoseconds time) noexcept override { inner_.sleep_until(time - skipped_); }

  std::function<void(ByteList&, bool outward)> spoil = [](ByteList&, bool) {};

 private:
  BytePort& inner_;
  nanoseconds skipped_{};
};

class Framed : public testing::Test {
 protected:
  sim::Simulation machine_ = sim::Simulation::from_text(kUartMachine);
  std::shared_ptr<NoisyPort> port_ = std::make_shared<NoisyPort>(*world_of(machine_).host_uart());
  detail::FramedLink link_{port_};
};

TEST_F(Framed, UnderRandomDamageEveryRequestRunsExactlyOnce) {
  std::mt19937 random(7);
  int damaged = 0;
  port_->spoil = [&](ByteList& bytes, bool) {
    for (std::size_t i = bytes.size(); i-- > 0;) {
      if (random() % 100 != 0) continue;
      bytes[i] ^= static_cast<std::uint8_t>(1U << random() % 8);
      if (++damaged % 2 == 0) bytes.erase(bytes.begin() + static_cast<long>(i));
    }
  };
  for (int i = 1; i <= 300; ++i) ASSERT_EQ(count_datagrams(link_, 1s), i);
  EXPECT_GT(damaged, 40);
}

TEST_F(Framed, StaleBytesInEitherDirectionAtOpenDoNoHarm) {
  int expected = 0;
  for (const char* stale : {"A7", "B9", "D8", "A7 00", "A7 B9", "A7 01 D8", "00 D8 A7"}) {
    std::array pending{true, true};
    port_->spoil = [&](ByteList& bytes, bool outward) {
      if (std::exchange(pending[outward ? 1 : 0], false)) bytes = hex(stale) + bytes;
    };
    detail::FramedLink opened(port_);
    EXPECT_EQ(count_datagrams(opened, 1ms), ++expected) << stale;
  }
}

TEST_F(Framed, ALateReplyIsNotTakenForTheNextOne) {
  EXPECT_EQ(count_datagrams(link_, 1ms), 1);
  ByteList held;
  port_->spoil = [&](ByteList& bytes, bool outward) {
    if (!outward) held = held + std::exchange(bytes, {});
  };
  EXPECT_EQ(count_datagrams(link_, 200us), std::nullopt);
  port_->spoil = [&](ByteList& bytes, bool outward) {
    if (!outward) bytes = std::exchange(held, {}) + bytes;
  };
  EXPECT_EQ(count_datagrams(link_, 1ms), 3);
}

TEST_F(Framed, TheSequenceNumberCannotComeRoundToAStoredReply) {
  int expected = 0;
  for (const int failures : {254, 255, 256, 1000}) {
    EXPECT_EQ(count_datagrams(link_, 1ms), ++expected);
    machine_.set("link.cut", 1);
    for (int i = 0; i < failures; ++i) ASSERT_EQ(count_datagrams(link_, 1us), std::nullopt);
    machine_.set("link.cut", 0);
    EXPECT_EQ(count_datagrams(link_, 1ms), ++expected) << failures;
  }
}

TEST(UartBoard, RunsAServoCycleThroughThePins) {
  Bench bench(kUartMachine);
  bench.board.arm(5ms);
  bench.remote(1).output("analogout2").set(-10);
  bench.machine.set("card0.input9", 24);
  bench.good_cycles(2);
  EXPECT_EQ(bench.machine.get("card0.aout2"), -10);
  EXPECT_EQ(bench.remote(0).input("input").raw(), 1U << 9);
}

TEST(SerialLink, WorksOverAPseudoTerminalAndReportsUnplugging) {
  auto machine = sim::Simulation::from_text(kUartMachine);
  auto bridge = std::make_unique<PtyBridge>(*world_of(machine).host_uart());
  const std::string uri = "serial:" + bridge->path() + "?baud=3000000";
  const auto link = Link::open(uri);
  EXPECT_THAT(error_of([&] { Link::open(uri); }), HasSubstr("in use by another program"));
  ByteList reply(4);
  ASSERT_EQ(link->transact(read_command(0x100), reply, 30s), LinkResult::ok);
  EXPECT_EQ(reply, hex("FE CA AA 55"));
  bridge.reset();
  EXPECT_EQ(link->transact(read_command(0x100), reply, 30s), LinkResult::failed);
}

}  // namespace
}  // namespace fieldloom::test
