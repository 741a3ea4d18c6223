// What every command needs: its errors, its exit code and its signals.
#pragma once

#include <functional>
#include <string>

#include "fieldloom/error.hpp"

namespace fieldloom::cli {

/// A mistake in the command line: exit code 2.
class UsageError : public Error {
 public:
  explicit UsageError(const std::string& text);
};

/// Runs `program`, reports what it throws, and returns the exit code.
int exit_code_of(const std::function<int()>& program) noexcept;

/// From now on, SIGINT, SIGTERM, SIGHUP and SIGQUIT only make interrupted() true.
void catch_interrupts();
bool interrupted();

}  // namespace fieldloom::cli
