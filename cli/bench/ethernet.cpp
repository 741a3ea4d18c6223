// The time that the Ethernet gateware takes to answer a servo cycle.
#include "bench/benchmarks.hpp"
#include "fieldloom/board.hpp"
#include "link/lbp16.hpp"
#include "world.hpp"

namespace fieldloom::cli {
namespace {

using namespace std::chrono_literals;

/// Sends what the udp: link does, as frames on the PHY's pins.
class PhyLink final : public Link {
 public:
  PhyLink(sim::World& world, std::vector<sim::Time>& delays) : world_(world), delays_(delays) {
    token_.write(detail::kUdpTokenAddress, 0, Space::timers);
    token_.read(detail::kUdpTokenAddress, 1, Space::timers);
  }

  LinkResult transact(detail::Bytes request, std::span<std::uint8_t> reply,
                      std::chrono::nanoseconds timeout) noexcept override {
    world_.phy()->send(sim::with_fcs(frame_of(request)));
    for (const auto deadline = now() + timeout; now() < deadline; sleep_until(now() + 1us)) {
      const auto answer = world_.phy()->receive();
      if (!answer) continue;
      delays_.push_back(answer->began - world_.phy()->sent_at());
      if (answer->frame.size() < kHeaders + 4 + reply.size()) return LinkResult::failed;
      std::copy_n(answer->frame.begin() + kHeaders + 4, reply.size(), reply.begin());
      return LinkResult::ok;
    }
    return LinkResult::timeout;
  }
  [[nodiscard]] std::chrono::nanoseconds now() const noexcept override {
    return std::chrono::floor<std::chrono::nanoseconds>(world_.now());
  }
  void sleep_until(std::chrono::nanoseconds time) noexcept override {
    world_.fpga().run_until(time);
  }

 private:
  static constexpr std::size_t kHeaders = 42;

  // From 10.10.10.1 to the board's usual addresses, with no UDP checksum.
  [[nodiscard]] sim::EthernetFrame frame_of(detail::Bytes request) const {
    const std::size_t size = token_.request().size() + request.size();
    std::array<std::size_t, kHeaders / 2> words{
        0x0246, 0x4C00, 0x0001, 0x0200, 0,      0x0002, 0x0800, 0x4500, size + 28, 0, 0,
        0x4011, 0,      0x0A0A, 0x0A01, 0x0A0A, 0x0A0A, 27181,  27181,  size + 8,  0};
    std::size_t sum = 0;
    for (const std::size_t word : std::span(words).subspan(7, 10)) sum += word;
    words[12] = 0xFFFF - sum % 0xFFFF;
    sim::EthernetFrame frame;
    for (const std::size_t word : words) {
      frame.insert(frame.end(),
                   {static_cast<std::uint8_t>(word >> 8), static_cast<std::uint8_t>(word)});
    }
    for (const detail::Bytes part : {token_.request(), request})
      frame.insert(frame.end(), part.begin(), part.end());
    return frame;
  }

  sim::World& world_;
  std::vector<sim::Time>& delays_;
  Datagram token_;
};

Figures measure_answers(const std::string& name, const std::string& machine,
                        std::optional<double> limit) {
  constexpr int kCycles = 100;
  auto simulation = sim::Simulation::from_text("version = 1\n" + machine);
  std::vector<sim::Time> delays;
  BoardOptions options;
  options.channels[2].enabled = options.channels[5].enabled = false;
  Board board(std::make_unique<PhyLink>(world_of(simulation), delays), options);
  board.arm(5ms);
  delays.clear();
  for (int i = 0; i < kCycles; ++i) {
    if (const Status status = board.exchange(); !status) throw Error(status.message());
    // The period falls on every phase of the gateware's clocks.
    board.wait_next(200us + i * 37ns);
  }
  const auto [least, most] = std::minmax_element(delays.begin(), delays.end());
  return {{name + "_reply", 1e6 * sim::to_seconds(*most), "us", limit},
          {name + "_jitter", 1e6 * sim::to_seconds(*most - *least), "us", 1}};
}

}  // namespace

Figures measure_ethernet() {
  Figures figures = measure_answers("rmii_one_7i77", "gateware = 'rmii_one_7i77'\n[[card]]", 10);
  for (const Figure& figure :
       measure_answers("rgmii_two_7i77", "gateware = 'rgmii_two_7i77'\n[[card]]\n[[card]]", {})) {
    figures.push_back(figure);
  }
  return figures;
}

}  // namespace fieldloom::cli
