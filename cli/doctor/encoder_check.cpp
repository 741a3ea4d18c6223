// With its select line stuck, a card shows one encoder of each pair to both counters.
#include <fmt/core.h>

#include <algorithm>

#include "doctor/checks.hpp"
#include "hostmot2/idrom.hpp"
#include "session.hpp"

namespace fieldloom::cli {
namespace {

/// What the two counters of a pair saw.
struct PairRecord {
  bool differed = false;
  std::int64_t travel = 0;
};

class EncoderWatch {
 public:
  EncoderWatch(Board& board, detail::Registers& registers, const ModuleInfo& module)
      : board_(board),
        registers_(registers),
        module_(module),
        pairs_(static_cast<std::size_t>(module.instances / 2)) {}

  void look() {
    constexpr std::uint32_t kLiveLines = 7;
    static_cast<void>(board_.exchange());
    // The two are read a moment apart, so only a difference that holds still counts.
    const auto first = registers_.read_block(detail::address_of(module_, 1), 2 * pairs_.size());
    const auto second = registers_.read_block(detail::address_of(module_, 1), 2 * pairs_.size());
    for (std::size_t i = 0; i < pairs_.size(); ++i) {
      const std::int64_t even = board_.encoder(static_cast<int>(2 * i)).raw_position();
      const std::int64_t odd = board_.encoder(static_cast<int>(2 * i + 1)).raw_position();
      PairRecord& pair = pairs_[i];
      pair.travel = std::max({pair.travel, std::abs(even), std::abs(odd)});
      const bool still = pair.travel == 0 && first[2 * i] == second[2 * i] &&
                         first[2 * i + 1] == second[2 * i + 1];
      if (still && ((first[2 * i] ^ first[2 * i + 1]) & kLiveLines) != 0) pair.differed = true;
      if (std::abs(even - odd) > kMirrorSlack) pair.differed = true;
    }
  }

  /// For the pairs on the port of this select pin.
  [[nodiscard]] Finding judge(int select_pin) const {
    using enum Finding::Level;
    const BoardInfo& info = board_.info();
    std::optional<int> mirrored;
    for (int pin = 0; pin < std::ssize(info.pins); ++pin) {
      const PinInfo& about = info.pins[static_cast<std::size_t>(pin)];
      if (about.tag != detail::kTagMuxedEncoder || about.unit >= std::ssize(pairs_) ||
          pin / info.port_width != select_pin / info.port_width) {
        continue;
      }
      const PairRecord& pair = pairs_[static_cast<std::size_t>(about.unit)];
      const int even = 2 * about.unit;
      if (pair.differed)
        return {ok, "", fmt::format("it works: encoders {} and {} differ", even, even + 1)};
      if (pair.travel > 2 * kMirrorSlack) mirrored = even;
    }
    if (mirrored) {
      return {problem, "",
              fmt::format("stuck: encoders {} and {} move as one; check the line to DB25 pin 17",
                          *mirrored, *mirrored + 1)};
    }
    return {note, "",
            "not proved, as each pair reads alike: run this with --watch 10, and turn one shaft"};
  }

 private:
  static constexpr std::int64_t kMirrorSlack = 4;

  Board& board_;
  detail::Registers& registers_;
  const ModuleInfo& module_;
  std::vector<PairRecord> pairs_;
};

/// Whether the pad itself shows both levels.
bool pin_toggles(detail::Registers& registers, const BoardInfo& info, int pin) {
  const ModuleInfo& ports = *detail::find_module(info, detail::kTagIoPort);
  const auto address =
      ports.base + ports.instance_stride * static_cast<std::uint32_t>(pin / info.port_width);
  // Reads of uneven lengths, or each could fall on the same phase.
  Datagram datagram;
  std::array<Datagram::Place, 48> places{};
  for (std::size_t i = 0; i < places.size(); ++i) places[i] = datagram.read(address, 1 + i * i % 7);
  registers.send(datagram);
  const auto high = std::ranges::count_if(places, [&](auto place) {
    return (datagram.word(place) >> pin % info.port_width & 1U) != 0;
  });
  return high != 0 && high != std::ssize(places);
}

}  // namespace

Findings check_encoders(Board& board, detail::Registers& registers, std::chrono::nanoseconds time) {
  const ModuleInfo* module = detail::find_module(board.info(), detail::kTagMuxedEncoder);
  if (module == nullptr) return {};
  EncoderWatch watch(board, registers, *module);
  const auto end = board.now() + time;
  do {
    watch.look();
    board.wait_next(std::chrono::milliseconds(1));
  } while (board.now() < end && !interrupted());

  Findings findings;
  for (int pin = 0; pin < std::ssize(board.info().pins); ++pin) {
    if (board.info().pins[static_cast<std::size_t>(pin)].tag != detail::kTagMuxSelect) continue;
    findings.push_back(
        pin_toggles(registers, board.info(), pin)
            ? watch.judge(pin)
            : Finding{Finding::Level::problem, "", "stuck at the FPGA's pad: look for a short"});
    findings.back().subject = fmt::format("mux select, pin {}", pin);
  }
  for (int i = 0; i < board.encoder_count(); ++i) {
    const Encoder& encoder = board.encoder(i);
    const bool noisy = encoder.status().code == Status::Code::quadrature_error;
    if (!noisy && encoder.raw_position() == 0) continue;
    findings.push_back(
        {noisy ? Finding::Level::problem : Finding::Level::ok, fmt::format("encoder {}", i),
         noisy ? "A and B changed together, or too fast: check its wiring, and the skew"
               : fmt::format("moved {} counts", encoder.raw_position())});
  }
  return findings;
}

}  // namespace fieldloom::cli
