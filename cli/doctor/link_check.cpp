#include <fmt/core.h>

#include <algorithm>

#include "doctor/checks.hpp"
#include "link/framed_link.hpp"

namespace fieldloom::cli {
namespace {

struct LinkCounts {
  std::uint16_t cut_short = 0;
  std::uint16_t damaged = 0;
};

LinkCounts read_counts(Link& link) {
  const auto words = detail::Registers(link).read_block(0, 4, Space::status);
  return {static_cast<std::uint16_t>(words[0] >> 16), static_cast<std::uint16_t>(words[3])};
}

}  // namespace

Findings check_link(Link& link) {
  using enum Finding::Level;
  using Microseconds = std::chrono::duration<double, std::micro>;
  constexpr int kTrips = 200;
  constexpr int kMostLost = 10;
  constexpr std::size_t kWords = 26;  // a reply as long as a servo cycle's
  constexpr std::chrono::milliseconds kTimeout{100};
  constexpr Microseconds kServoPeriod{1000};

  const LinkCounts before = read_counts(link);
  const auto* framed = dynamic_cast<const detail::FramedLink*>(&link);
  const long repeats_before = framed != nullptr ? framed->repeats() : 0;
  std::vector<Microseconds> times;
  int lost = 0;
  for (int i = 0; i < kTrips && lost < kMostLost; ++i) {
    Datagram datagram;
    datagram.read(0x400, kWords);
    const auto start = link.now();
    if (datagram.send(link, kTimeout) == LinkResult::ok) {
      times.emplace_back(link.now() - start);
    } else {
      ++lost;
    }
  }
  const long repeats = framed != nullptr ? framed->repeats() - repeats_before : 0;
  const LinkCounts after = read_counts(link);

  Findings findings;
  if (!times.empty()) {
    std::ranges::sort(times);
    const Microseconds median = times[times.size() / 2];
    findings.push_back(
        {times.back() > kServoPeriod ? note : ok, "round trip",
         fmt::format("{:.0f} us as a rule, {:.0f} us at worst{}{}", median.count(),
                     times.back().count(),
                     framed != nullptr ? fmt::format(", at {} baud", framed->baud()) : "",
                     times.back() > kServoPeriod ? ": too slow for a 1 kHz loop" : "")});
  }
  const auto damaged = static_cast<std::uint16_t>(after.damaged - before.damaged);
  const auto cut_short = static_cast<std::uint16_t>(after.cut_short - before.cut_short);
  const bool clean = lost + repeats + damaged + cut_short == 0;
  findings.push_back(
      {clean ? ok : problem, "link errors",
       fmt::format("of {} requests, {} lost, {} repeated, {} damaged, {} cut short{}",
                   std::ssize(times) + lost, lost, repeats, damaged, cut_short,
                   clean ? "" : ": try another cable or port, and check the grounding")});
  return findings;
}

}  // namespace fieldloom::cli
