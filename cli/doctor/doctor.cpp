#include "commands.hpp"
#include "doctor/checks.hpp"
#include "hostmot2/idrom.hpp"
#include "hostmot2/watchdog.hpp"
#include "output.hpp"

namespace fieldloom::cli {

int doctor(const Target& target, double watch_seconds, bool json) {
  if (!(watch_seconds >= 0 && watch_seconds <= 3600)) throw UsageError("--watch takes 0 to 3600");
  Json results = Json::array();
  bool healthy = true;
  const auto report = [&](const Findings& findings) {
    for (const Finding& finding : findings) {
      const char* level =
          std::array{"ok", "note", "problem"}[static_cast<std::size_t>(finding.level)];
      healthy = healthy && finding.level != Finding::Level::problem;
      results.push_back({{"level", level}, {"subject", finding.subject}, {"text", finding.text}});
      if (!json) fmt::print("{:<8}{}: {}\n", level, finding.subject, finding.text);
    }
    std::fflush(stdout);
  };

  const BoardOptions options = target.board_options();
  auto owned = target.open_link();
  Link& link = *owned;
  detail::Registers registers(link);
  const BoardInfo info =
      detail::naming_link(target.link, [&] { return detail::read_idrom(registers); });
  report({{Finding::Level::ok, "board",
           fmt::format("{} ({}), build {:08x}", info.name, info.idrom_name,
                       detail::read_stamp(registers, info))}});
  report(check_link(link));

  Board board(std::move(owned), options);
  if (board.watchdog_bitten()) {
    report({{Finding::Level::note, "watchdog", "it has bitten; arming the board clears that"}});
  }
  report(check_channels(board, options, target.channels));
  catch_interrupts();
  if (watch_seconds > 0)
    fmt::print(stderr, "Turn one shaft slowly, within {:g} s.\n", watch_seconds);
  report(check_encoders(board, registers,
                        std::chrono::nanoseconds(std::llround(watch_seconds * 1e9))));
  // With it, these writes fail if another program has armed the board meanwhile.
  const detail::Watchdog guard(registers, info);
  report(check_encoder_delay(info, registers));

  if (json) print_json(results);
  return healthy ? 0 : 1;
}

}  // namespace fieldloom::cli
