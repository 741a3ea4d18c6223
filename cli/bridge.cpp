#include <fmt/core.h>

#include "commands.hpp"
#include "hostmot2/registers.hpp"
#include "udp_server.hpp"

namespace fieldloom::cli {

int bridge(const Target& target, const std::string& listen) {
  using Outcome = UdpServer::Outcome;
  // A simulation has to be kept running between requests.
  if (const auto machine = target.machine()) {
    SimArguments arguments;
    arguments.machine = *machine;
    arguments.listen = listen;
    arguments.trace = target.trace;
    return serve_simulation(arguments);
  }

  constexpr int kMaxBacklog = 10'000;
  const auto link = Link::open(target.link);
  // This also brings a framed link into step, which mesaflash's first read has no time for.
  detail::Registers(*link).read(0);
  UdpServer server(listen);
  bool answering = true;
  long dropped = 0;
  while (!interrupted()) {
    const auto request = server.receive();
    if (!request) {
      server.wait(std::chrono::milliseconds(100));
      continue;
    }
    const Outcome outcome = server.forward(*request, *link);
    const bool lost = outcome == Outcome::timeout || outcome == Outcome::failed;
    if (lost || outcome == Outcome::malformed) ++dropped;
    // What queued up meanwhile holds old outputs, which must not run when the link comes back.
    for (int i = 0; lost && i < kMaxBacklog && server.receive(); ++i) ++dropped;
    if (outcome != Outcome::malformed && answering == lost) {
      answering = !lost;
      fmt::print(stderr, "{}\n", lost ? "the board does not answer" : "the board answers again");
    }
  }
  fmt::print(stderr, "{} requests were dropped\n", dropped);
  return 0;
}

}  // namespace fieldloom::cli
