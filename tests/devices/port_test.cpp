#include <asm/termbits.h>
#include <linux/serial.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>

#include <cstdarg>

#include "fieldloom/232m300.hpp"
#include "fieldloom/pioc101.hpp"
#include "support/bench.hpp"
#include "support/device_rig.hpp"

namespace fieldloom::test {
namespace {

/// Gives a pseudo-terminal the controls of a real UART, and notes their use.
struct UartControls {
  termios2 settings{};
  serial_rs485 rs485{};
  int unsent = 0;
  std::string log;

  int control(unsigned long request, void* argument) {
    if (request == TCSETS2) {
      settings = *static_cast<termios2*>(argument);
      const unsigned flags = settings.c_cflag;
      log += std::to_string(settings.c_ospeed) + ((flags & CSIZE) == CS7 ? " 7" : " 8") +
             ((flags & PARENB) == 0
                  ? 'N'
                  : "EOSM"[((flags & PARODD) != 0 ? 1 : 0) + ((flags & CMSPAR) != 0 ? 2 : 0)]) +
             ";";
    }
    if (request == TCGETS2) *static_cast<termios2*>(argument) = settings;
    if (request == TIOCOUTQ) *static_cast<int*>(argument) = unsent;
    if (request == TIOCGRS485) *static_cast<serial_rs485*>(argument) = rs485;
    if (request == TIOCSRS485) rs485 = *static_cast<serial_rs485*>(argument);
    if (request == TIOCMBIS || request == TIOCMBIC)
      log += request == TIOCMBIS ? "RTS on;" : "RTS off;";
    return 0;
  }
};
UartControls* uart_controls = nullptr;

}  // namespace

// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name)
extern "C" int ioctl(int file, unsigned long request, ...) noexcept {
  va_list arguments;
  va_start(arguments, request);
  void* argument = va_arg(arguments, void*);
  va_end(arguments);
  if (uart_controls != nullptr) return uart_controls->control(request, argument);
  return static_cast<int>(::syscall(SYS_ioctl, file, request, argument));
}

namespace {

class TtyPort : public testing::Test {
 protected:
  ~TtyPort() override { uart_controls = nullptr; }
  void feed(const ByteList& bytes) {
    ASSERT_EQ(::write(pty_->master().get(), bytes.data(), bytes.size()), std::ssize(bytes));
  }

  TemporaryFolder folder_;
  std::string path_ = folder_.path("tty");
  std::optional<sim::Pty> pty_{path_};
  UartControls controls_;
};

TEST_F(TtyPort, SetsAnyRateAndParityAndSendsTheNinthBitAsMarkOrSpace) {
  uart_controls = &controls_;
  const auto port = SerialPort::open(path_);
  port->configure({83333, 7, SerialFormat::Parity::odd});
  port->configure({300, 8, SerialFormat::Parity::even});
  EXPECT_EQ(std::exchange(controls_.log, ""), "9600 8N;RTS on;83333 8N;83333 7O;300 8N;300 8E;");
  EXPECT_EQ(controls_.settings.c_iflag, INPCK | PARMRK);
  feed({0xFF, 0x00, 0x41, 0xFF, 0xFF});
  EXPECT_THAT(port->read(port->now() + 30s).value(),
              testing::FieldsAre(0x41, true, false, false, 0));
  EXPECT_THAT(port->read(port->now() + 30s).value(),
              testing::FieldsAre(0xFF, false, false, false, 0));

  port->configure({125000, 9});
  port->write(Values{0x153, 0x4A, 0x62, 0x140});
  EXPECT_EQ(controls_.log, "125000 8N;125000 8S;125000 8M;125000 8S;125000 8M;");
}

TEST_F(TtyPort, TurnsAnRs485DriverRoundByTheKernelOrByRts) {
  uart_controls = &controls_;
  auto port = SerialPort::open(path_, {PortOptions::Direction::kernel});
  EXPECT_EQ(controls_.rs485.flags, SER_RS485_ENABLED | SER_RS485_RTS_ON_SEND);
  port.reset();
  EXPECT_EQ(controls_.rs485.flags, 0);

  port = SerialPort::open(path_, {PortOptions::Direction::rts});
  const auto start = port->now();
  port->write(Values(12, 0x55));
  EXPECT_GE(port->now() - start, 12'500us);
  EXPECT_THAT(controls_.log, testing::EndsWith("RTS off;9600 8N;9600 8N;RTS on;RTS off;"));
}

TEST_F(TtyPort, AnAdapterWhoseOutputNeverLeavesCountsAsGone) {
  uart_controls = &controls_;
  const auto port = SerialPort::open(path_, {PortOptions::Direction::rts});
  controls_.unsent = 1;
  EXPECT_EQ(FAILURE_OF(port->write(Values{1})), Failure::port_lost);
}

TEST_F(TtyPort, SaysWhatAPortLacks) {
  EXPECT_THAT(error_of([&] {
                SerialPort::open(path_)->configure({9600, 9, SerialFormat::Parity::even});
              }),
              HasSubstr("cannot have both"));
  EXPECT_THAT(error_of([&] {
                SerialPort::open(path_)->configure({62500, 9});
              }),
              HasSubstr("no mark and space parity"));
  EXPECT_THAT(error_of([&] { SerialPort::open(path_, {PortOptions::Direction::kernel}); }),
              HasSubstr("no RS-485 mode"));
  EXPECT_THAT(error_of([&] { SerialPort::open(path_)->write(Values{0x100}); }),
              HasSubstr("does not fit in 8"));
  EXPECT_THAT(error_of([&] { SerialPort::open(path_)->write(Values(256)); }),
              HasSubstr("up to 255"));
  EXPECT_THAT(error_of([&] { SerialPort::open(folder_.write("file", "")); }),
              HasSubstr("not a serial port"));
  EXPECT_THAT(error_of([&] { SerialPort::open("sim:all"); }), HasSubstr("uartN@LINK"));
  EXPECT_THAT(error_of([&] { SerialPort::open("uart0"); }), HasSubstr("uart0@sim:all"));
  EXPECT_THAT(error_of([&] { SerialPort::open("uart0@sim:"); }), HasSubstr("there is no UART 0"));
}

TEST_F(TtyPort, OpensItsPathAgainAfterTheTerminalWentAway) {
  const auto port = SerialPort::open(path_);
  port->configure({});
  pty_.reset();
  EXPECT_EQ(FAILURE_OF(port->read(port->now() + 30s)), Failure::port_lost);
  EXPECT_EQ(FAILURE_OF(port->write(Values{1})), Failure::port_lost);
  pty_.emplace(path_);
  port->write(Values{1});
  EXPECT_TRUE(pty_->master().wait(POLLIN, port->now() + 30s));
}

class UartInCycle : public testing::Test {
 protected:
  void cycle() {
    status_ = board_.exchange();
    board_.wait_next(1ms);
  }

  sim::Simulation machine_ = sim::Simulation::from_text(
      "version = 1\n[[uart]]\n" + device("232m300") + "[[uart]]\n" + device("pioc101"));
  Board board_{machine_.link()};
  Status status_;
};

TEST_F(UartInCycle, KeepsTheWatchdogFedAndStopsWithItsBite) {
  const auto port = board_.uart(1, {}, [this] { cycle(); });
  EXPECT_THAT(error_of([&] { static_cast<void>(board_.uart(1)); }), HasSubstr("open already"));
  Pioc101 chip(*port, 0);
  board_.arm(2ms);
  chip.initialise(1);
  EXPECT_EQ(status_.message(), "ok");
  machine_.run_for(3ms);
  EXPECT_EQ(FAILURE_OF(chip.output({{0x55}})), Failure::watchdog_bite);
  machine_.run_for(10ms);
  board_.arm(2ms);
  EXPECT_EQ(chip.input(1).ports[0], 0);
}

TEST(UartFifo, WritesThatOutrunTheLineWaitAndLoseNothing) {
  auto machine = sim::Simulation::from_text(
      "version = 1\ngateware = 'uarts_only'\n[[wire]]\nfrom = 'gpio26.out'\nto = 'gpio25.in'");
  Board board(machine.link());
  const auto port = board.uart(0);
  port->configure({115200});
  Values sent(750), heard;
  for (std::size_t i = 0; i < sent.size(); ++i) sent[i] = static_cast<std::uint16_t>(i % 251);
  for (std::size_t at = 0; at < sent.size(); at += 250)
    port->write(std::span(sent).subspan(at, 250));
  while (const auto character = port->read(port->now() + 5ms)) heard.push_back(character->value);
  EXPECT_EQ(heard, sent);
}

TEST_F(UartInCycle, ARequestThatWasGivenUpIsNotSentLater) {
  bool running = true;
  const auto port = board_.uart(1, {}, [&] { running ? cycle() : void(); });
  Pioc101 chip(*port, 0);
  chip.initialise(1);
  running = false;
  EXPECT_THAT(error_of([&] { chip.output({{0x55}}); }), HasSubstr("cycle is not running"));
  running = true;
  for (int i = 0; i < 20; ++i) cycle();
  EXPECT_EQ(machine_.get("pioc0.out0"), 0);
}

TEST_F(UartInCycle, CharactersThatALostReplyTookAreReported) {
  const auto port = board_.uart(0, {}, [this] { cycle(); });
  M300 module(*port);
  module.start_stream({.digital = true});
  for (const bool lose : {false, true}) {
    machine_.set("link.lose_replies", lose ? 1 : 0);
    int lost = 0;
    for (int i = 0; i < 8; ++i)
      lost += module.next_sample(1s).value().kind == M300::Sample::Kind::lost ? 1 : 0;
    EXPECT_EQ(lost, lose ? 1 : 0);
  }
}

}  // namespace
}  // namespace fieldloom::test
