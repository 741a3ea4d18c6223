#pragma once

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <functional>

#include "devices/verbs.hpp"

namespace fieldloom::cli {

/// A command line that has the commands of the UART devices, which need no simulator.
class CommandLine {
 public:
  explicit CommandLine(const char* about);

  /// Parses the line, and runs the command that it chose.
  int run(int argc, const char* const* argv);

 protected:
  CLI::App& add(CLI::App& parent, const char* name, const char* help, std::function<int()> command);
  void add_device_commands();
  /// Throws UsageError if the line has any shared option but --json and `allowed`.
  void refuse_target_options(std::string_view command, std::string_view allowed = {}) const;

  CLI::App app_;
  bool json_ = false;

 private:
  CLI::App& add_device(const char* name, const char* help, const Verbs& verbs);

  std::function<int()> command_;
  DeviceArguments device_;
};

}  // namespace fieldloom::cli
