#include "usage.hpp"

#include <fmt/core.h>

#include <csignal>

#include "text.hpp"

namespace fieldloom::cli {
namespace {

constexpr int kFailure = 1;
constexpr int kUsage = 2;

volatile std::sig_atomic_t got_signal = 0;

int report(const std::exception& error, int code) noexcept {
  try {
    std::fflush(stdout);
    fmt::print(stderr, "fieldloom: {}\n{}", detail::printable(error.what()),
               code == kUsage ? "Try `fieldloom --help`.\n" : "");
  } catch (const std::exception&) {
    return code;
  }
  return code;
}

}  // namespace

UsageError::UsageError(const std::string& text) : Error(detail::printable(text)) {}

int exit_code_of(const std::function<int()>& program) noexcept {
  try {
    const int code = program();
    if (std::fflush(stdout) != 0) throw Error("cannot write the results");
    return code;
  } catch (const UsageError& error) {
    return report(error, kUsage);
  } catch (const std::exception& error) {
    return report(error, kFailure);
  }
}

void catch_interrupts() {
  for (const int number : {SIGINT, SIGTERM, SIGHUP, SIGQUIT}) {
    std::signal(number, [](int) { got_signal = 1; });
  }
}

bool interrupted() { return got_signal != 0; }

}  // namespace fieldloom::cli
