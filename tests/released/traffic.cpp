// Prints each gateware's IDROM, and the requests of its cycle in each state of the board.
// traffic.txt is what it printed at commit 9b5213a, when cards were still SystemVerilog.
#include <cstdio>
#include <string>

#include "fieldloom/board.hpp"
#include "fieldloom/sim/simulation.hpp"

namespace {

using namespace std::chrono_literals;
using ByteList = std::vector<std::uint8_t>;

void print_bytes(const std::string& title, const ByteList& bytes) {
  std::printf("%s:", title.c_str());
  for (std::size_t i = 0; i < bytes.size(); ++i)
    std::printf(i % 4 == 0 ? " %02x" : "%02x", bytes[i]);
  std::printf("\n");
}

class KeepingLink final : public fieldloom::Link {
 public:
  KeepingLink(std::unique_ptr<Link> inner, ByteList& latest)
      : inner_(std::move(inner)), latest_(latest) {}

  fieldloom::LinkResult transact(std::span<const std::uint8_t> request,
                                 std::span<std::uint8_t> reply,
                                 std::chrono::nanoseconds timeout) noexcept override {
    latest_.assign(request.begin(), request.end());
    return inner_->transact(request, reply, timeout);
  }
  [[nodiscard]] std::chrono::nanoseconds now() const noexcept override { return inner_->now(); }
  void sleep_until(std::chrono::nanoseconds time) noexcept override { inner_->sleep_until(time); }

 private:
  std::unique_ptr<Link> inner_;
  ByteList& latest_;
};

/// The cookie, the IDROM's five pages, and the name in space 7.
void print_idrom(fieldloom::Link& link) {
  constexpr std::uint8_t kRegisters = 0x42, kIdentity = 0x5E, kIncrement = 0x80;
  const auto print = [&](std::uint8_t space, std::uint8_t page, std::size_t words) {
    ByteList reply(4 * words);
    const ByteList request{static_cast<std::uint8_t>(kIncrement | words), space, 0, page};
    if (link.transact(request, reply, 1s) != fieldloom::LinkResult::ok) reply.clear();
    while (!reply.empty() && reply.back() == 0) reply.pop_back();
    print_bytes(space == kIdentity ? "name" : "page " + std::to_string(page), reply);
  };
  for (const int page : {1, 4, 5, 6, 7, 8}) print(kRegisters, static_cast<std::uint8_t>(page), 64);
  print(kIdentity, 0, 4);
}

void print_gateware(const std::string& name, const std::string& parts) {
  std::printf("%s\n", name.c_str());
  auto machine =
      fieldloom::sim::Simulation::from_text("version = 1\ngateware = '" + name + "'\n" + parts);
  print_idrom(*machine.link());

  ByteList request;
  fieldloom::Board board(std::make_unique<KeepingLink>(machine.link(), request));
  const auto print_cycle = [&](const char* state) {
    machine.run_for(500us);
    board.set_leds(5);
    const fieldloom::Status status = board.exchange();
    print_bytes(state + (", status " + std::to_string(static_cast<int>(status.code))), request);
  };
  // An open port has its place in every cycle.
  const auto port = parts.find("uart") == std::string::npos ? nullptr : board.uart(0, {}, [] {});
  print_cycle("open");
  const bool has_gpio = board.info().pins[24].tag == 0;
  if (has_gpio) board.gpio(24).configure(fieldloom::Gpio::Mode::output);
  board.arm(5ms);
  board.gpio(24).set(true);
  if (board.encoder_count() != 0) {
    board.encoder(1).home_to_index();
    board.smart_serial().remote(1).output("analogout2").set(-2.5);
  }
  if (parts.find("node") != std::string::npos) board.motionnet().node(3).set_ports(0x1234'0000);
  print_cycle("armed");
  print_cycle("again");
  machine.run_for(6ms);
  print_cycle("late");
  print_cycle("bitten");
}

}  // namespace

int main() try {
  const std::string card = "[[card]]\n";
  const std::string node = "[[motionnet.node]]\naddress = 3\n";
  const std::string uart = "[[uart]]\n";
  for (const char* name :
       {"one_7i77", "eight_channels", "wide_serial", "rmii_one_7i77", "icebreaker"})
    print_gateware(name, card);
  for (const char* name : {"two_7i77", "rgmii_two_7i77"}) print_gateware(name, card + card);
  print_gateware("motionnet", card + node);
  print_gateware("all", card + node + uart);
  print_gateware("uarts_only", uart);
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
