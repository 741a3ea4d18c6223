// What comes over a link, in either direction.
#include <array>

#include "fieldloom/board.hpp"
#include "fuzz/targets.hpp"
#include "link/frame.hpp"
#include "link/lbp16.hpp"
#include "world.hpp"

namespace fieldloom::fuzz {
namespace {

using namespace std::chrono_literals;
using namespace std::string_literals;

constexpr std::size_t kRomBytes = 0x700;
using Rom = std::array<std::uint8_t, kRomBytes>;

const Rom& real_rom() {
  static const Rom rom = [] {
    Rom bytes{};
    const auto link = sim::Simulation("all").link();
    for (std::uint8_t page = 0; page < kRomBytes / 256; ++page) {
      const std::array<std::uint8_t, 4> read{0xC0, 0x42, 0, page};
      require(
          link->transact(read, std::span(bytes).subspan(256UL * page, 256), 1s) == LinkResult::ok,
          "the simulator does not answer");
    }
    return bytes;
  }();
  return rom;
}

/// A board with any IDROM. Its other registers read as `rest` does, and then as zeros.
class AnyBoard final : public Link {
 public:
  AnyBoard(const Rom& rom, Bytes rest) : rom_(rom), rest_(rest) {}

  LinkResult transact(Bytes request, std::span<std::uint8_t> reply,
                      std::chrono::nanoseconds /*timeout*/) noexcept override {
    now_ += 50ms;
    const std::uint32_t command = take_number(request, 2);
    const std::size_t address = take_number(request, 2);
    const bool of_rom = (command & 0xFF80) == 0x4280 && address + reply.size() <= kRomBytes;
    for (std::size_t i = 0; i < reply.size(); ++i)
      reply[i] = of_rom ? rom_[address + i] : static_cast<std::uint8_t>(take_number(rest_));
    // Zeros would say that the watchdog runs.
    if (address == 0x0C00 && reply.size() >= 4) reply[3] ^= 0x80;
    // And that it knows no claims.
    if (address == 0x0E00 && reply.size() == 4) reply[0] ^= 0x04;
    return LinkResult::ok;
  }
  [[nodiscard]] std::chrono::nanoseconds now() const noexcept override { return now_; }
  void sleep_until(std::chrono::nanoseconds time) noexcept override { now_ = std::max(now_, time); }

 private:
  Rom rom_;
  Bytes rest_;
  std::chrono::nanoseconds now_{};
};

// A count, that many changes to a real IDROM as address and byte, and the other registers.
void run_idrom(Bytes input) {
  Rom rom = real_rom();
  for (std::uint32_t changes = take_number(input); changes > 0 && !input.empty(); --changes) {
    const std::size_t address = take_number(input, 2) % kRomBytes;
    rom[address] = static_cast<std::uint8_t>(take_number(input));
  }
  Board board(std::make_unique<AnyBoard>(rom, input));
  for (const PinInfo& pin : board.info().pins) require(!pin.name().empty(), "a pin has no name");
  board.arm(5ms);
  board.set_leds(1);
  for (int i = 0; i < 3; ++i) require(!board.exchange().message().empty(), "no words for a status");
}

// The IDROM's list of modules begins at 0x440. These leave out the smart-serial master and
// Motionnet, which would wait for answers.
std::vector<std::string> quiet_boards() {
  std::string changes;
  for (std::size_t at = 0x440; real_rom()[at] != 0; at += 12) {
    if (real_rom()[at] == 0xC1 || real_rom()[at] == 0xE0)
      changes += {static_cast<char>(at), static_cast<char>(at >> 8), '\x7F'};
  }
  return {'\2' + changes};
}

// A frame that is taken comes out of the encoder as one that says the same.
void run_frames(Bytes input) {
  detail::FrameDecoder decoder;
  bool any = false;
  for (const std::uint8_t byte : input) {
    if (decoder.push(byte) != detail::FrameDecoder::Event::frame) continue;
    any = true;
    detail::FrameEncoder encoder;
    detail::FrameDecoder again;
    auto event = detail::FrameDecoder::Event::none;
    for (const std::uint8_t sent : encoder.encode(decoder.sequence(), decoder.payload()))
      event = again.push(sent);
    require(event == detail::FrameDecoder::Event::frame && again.sequence() == decoder.sequence() &&
                std::ranges::equal(again.payload(), decoder.payload()),
            "a frame changes on its way");
  }
  require(detail::reply_size_of(input).value_or(0) <= 508 * input.size(), "a reply is too long");
  if (!any) throw Error("no frame");
}

std::vector<std::string> two_frames() { return {"\xA7\1\x42\2\3\x10\xC0\xD8\xA7\xB9\x87\xD8"s}; }

// Datagrams, each after its length, into the RTL, whose registers start at random. Afterwards the
// engine still answers, and the watchdog still releases every pin.
void run_datagrams(Bytes input) {
  auto machine = sim::Simulation::from_text("version = 1\ngateware = 'all'",
                                            {.register_seed = take_number(input, 2)});
  sim::World& world = sim::world_of(machine);
  bool may_wait = false;
  const auto run = [&](Bytes request) {
    // Only a write to the timer space may wait, also in a later datagram. Two bytes can ask for 127
    // reads.
    may_wait = may_wait || std::ranges::any_of(request, [](auto b) { return (b & 0xBC) == 0x90; });
    const auto limit = 200us + 300us * std::ssize(request) / 2;
    if (world.fpga().run_datagram(request, world.now() + (may_wait ? 1ms : limit))) return;
    require(may_wait, "the engine hangs");
    throw Error("it waits");
  };
  while (!input.empty()) {
    const Bytes request = take(input, 1 + take_number(input));
    if (request.empty()) break;
    run(request);
    const auto size = detail::reply_size_of(request);
    require(!size || *size == world.fpga().reply().size(), "a reply has the wrong size");
  }
  run(bytes_of("\1\xC2\0\x0C\0\0\0\0\1\x42\0\1"s));
  require(detail::load_little(world.fpga().reply()) == 0x55AA'CAFE, "the cookie has changed");
  machine.run_for(1us);
  require(!world.fpga().driven_pins().any(), "a pin is driven after a bite");
}

std::vector<std::string> some_datagrams() {
  return {"\1\0\x07\1\xC2\0\x11\xFF\xFF\1\0\x07\1\xC2\0\x5A\3\x09\0\0\3\x84\x42\0\x04"s};
}

}  // namespace

const Target kIdrom{"idrom", run_idrom, quiet_boards};
const Target kFrames{"frames", run_frames, two_frames};
const Target kDatagrams{"datagrams", run_datagrams, some_datagrams};

}  // namespace fieldloom::fuzz
