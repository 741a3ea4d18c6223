#include <poll.h>
#include <sys/socket.h>

#include <csignal>

#include "link/udp_socket.hpp"
#include "support/bench.hpp"
#include "support/process.hpp"

namespace fieldloom::test {
namespace {

/// Plain LBP16 datagrams, as stock tools send them.
class Client {
 public:
  explicit Client(const std::string& address)
      : socket_(detail::connect_udp(detail::resolve_udp(address))) {}

  void send(const ByteList& datagram) {
    ::send(socket_.get(), datagram.data(), datagram.size(), 0);
  }
  std::string ask(const std::string& datagram) {
    send(hex(datagram));
    ByteList reply(2000);
    EXPECT_TRUE(socket_.wait(POLLIN, detail::monotonic_now() + 60s));
    reply.resize(static_cast<std::size_t>(
        std::max<ssize_t>(0, ::recv(socket_.get(), reply.data(), reply.size(), 0))));
    return to_hex(reply);
  }

 private:
  detail::Descriptor socket_;
};

TEST(Bridge, ServesASerialLinkAndDropsMalformedRequests) {
  auto machine = sim::Simulation::from_text("version = 1\ngateware = 'icebreaker'");
  const PtyBridge pty(*world_of(machine).host_uart());
  Cli bridge({"bridge", "--link", "serial:" + pty.path(), "--listen", "127.0.0.1:0"});
  Client client(bridge.listening_address());
  client.send(write_command(kLeds, 0x5000'0000));
  client.send(write_command(kLeds, 0xF000'0000) + hex("01"));
  client.send(hex("FF 43 00 00 FF 43 00 00"));
  EXPECT_EQ(client.ask("01 42 00 02 82 5D 00 00 01 1C"), "00 00 00 50 37 49 39 32 00");
  bridge.signal(SIGTERM);
  const Outcome outcome = bridge.wait();
  EXPECT_EQ(outcome.code, 0);
  EXPECT_EQ(outcome.err, "2 requests were dropped\n");
}

TEST(ServedSimulator, CanBeRecordedAtTheDefaultsAndIsNamedOnceItHasGone) {
  Cli simulator({"sim", "--listen", "127.0.0.1:0"});
  const std::string link = "udp:" + simulator.listening_address();
  const Outcome recorded = run_cli({"record", "--seconds", "0.5", "--link", link});
  EXPECT_EQ(recorded.code, 0) << recorded.err;
  simulator.signal(SIGTERM);
  simulator.wait();
  EXPECT_THAT(run_cli({"info", "--link", link}).err, HasSubstr(link));
}

TEST(ServedSimulator, WhileAnotherProgramHasItGetAndRecordWatchAndSetRefuses) {
  Cli simulator({"sim", "--listen", "127.0.0.1:0"});
  const std::string address = simulator.listening_address();
  const std::string link = "udp:" + address;
  // As LinuxCNC would: it drives pin 20 low, and starts the watchdog, here for a minute.
  Client owner(address);
  owner.send(write_command(kIoDirection + 4, 1U << 3) + write_command(kWatchdogTimer, 0x7000'0000));

  const Outcome got = run_cli({"get", "gpio.20", "--link", link});
  EXPECT_EQ(got.code, 0);
  EXPECT_EQ(got.out, "gpio.20 = 0\n");
  EXPECT_THAT(got.err, HasSubstr("only watches"));
  const Outcome recorded = run_cli({"record", "gpio.20", "--seconds", "0.02", "--link", link});
  EXPECT_EQ(recorded.code, 0);
  EXPECT_THAT(recorded.out, testing::EndsWith(",0,ok\n"));
  EXPECT_THAT(run_cli({"set", "gpio.20=1", "--link", link}).err, HasSubstr("the board is in use"));
  EXPECT_EQ(owner.ask("01 42 00 0C 01 42 04 11"), "00 00 00 70 08 00 00 00");
}

TEST(Bridge, ServesAUdpLinkAndLeavesTheClientsScratchBytesAlone) {
  Cli board({"sim", "--listen", "127.0.0.1:0"});
  Cli bridge({"bridge", "--link", "udp:" + board.listening_address(), "--listen", "127.0.0.1:0"});
  Client client(bridge.listening_address());
  // As hm2_eth uses them: one word from an earlier datagram, and one from this.
  client.send(hex("82 D1 14 00 05 06 07 08"));
  EXPECT_EQ(client.ask("82 D1 10 00 01 02 03 04 84 51 10 00"), "01 02 03 04 05 06 07 08");
}

TEST(Serve, ListensOnLoopbackUnlessToldOtherwise) {
  for (const char* command : {"sim", "bridge"}) {
    EXPECT_THAT(run_cli({command, "--help"}).out, HasSubstr("--listen TEXT=127.0.0.1"));
  }
}

TEST(Serve, TheGapSeparatesCyclicRequestsAndTheReportEndsTheRun) {
  Cli board({"sim", "--listen", "127.0.0.1:0", "--speed", "0.001", "--gap-us", "3000", "--report",
             "board.leds"});
  Client client(board.listening_address());
  const auto microseconds_now = [&] {
    const ByteList time = hex(client.ask("01 51 00 00 01 51 00 00"));
    return time.at(0) + 256 * time.at(1);
  };
  const int before = microseconds_now();
  client.send(write_command(kLeds, 0x8000'0000));
  EXPECT_GE(microseconds_now() - before, 3000);
  board.signal(SIGINT);
  const Outcome outcome = board.wait();
  EXPECT_THAT(outcome.out, testing::EndsWith("\nboard.leds = 1\n"));
  EXPECT_THAT(outcome.err, HasSubstr("speed ratio "));
}

}  // namespace
}  // namespace fieldloom::test
