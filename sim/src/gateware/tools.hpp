// Runs Verilator and the compiler. No command goes through a shell.
#pragma once

#include <chrono>
#include <filesystem>
#include <string>
#include <vector>

namespace fieldloom::sim {

using Command = std::vector<std::string>;

/// Tells on stderr how a long job is going, and holds it to a deadline.
class Progress {
 public:
  Progress(std::string job, std::chrono::seconds limit);

  /// Prints a line.
  void begin(std::string step);
  /// Waits a moment, and now and then prints a line. Throws Error once the limit has passed.
  void wait();

 private:
  void print();

  std::string job_;
  std::string step_;
  std::chrono::nanoseconds began_;
  std::chrono::nanoseconds printed_at_;
  std::chrono::seconds limit_;
};

/// Runs the commands side by side, in `folder`. Throws Error, with the tool's words, if one fails.
void run_tools(const std::vector<Command>& commands, const std::filesystem::path& folder,
               Progress& progress);

/// What a quick command prints. Throws Error.
std::string output_of(const Command& command);

}  // namespace fieldloom::sim
