// Running another program, with no shell.
#pragma once

#include <chrono>
#include <string>
#include <vector>

namespace fieldloom::cli {

/// The command as one would type it.
std::string shell_text(const std::vector<std::string>& command);

/// Runs it from PATH with its output on stderr. Throws Error if it is missing, fails, or is too
/// slow.
void run_tool(std::vector<std::string> command, std::chrono::seconds limit, const char* if_missing);

}  // namespace fieldloom::cli
