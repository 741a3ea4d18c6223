#include "command_line.hpp"

#include <numeric>

#include "text.hpp"
#include "usage.hpp"

namespace fieldloom::cli {
namespace {

/// The fewest letters to add, drop or change.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t i = 1; i < row.size(); ++i) {
      const std::size_t changed = diagonal + (letter == b[i - 1] ? 0 : 1);
      diagonal = row[i];
      row[i] = std::min({changed, row[i] + 1, row[i - 1] + 1});
    }
  }
  return row.back();
}

/// Throws if the first word that was not understood stands where a command belongs.
void refuse_unknown_command(const CLI::App& app) {
  const CLI::App* group = &app;
  while (!group->get_subcommands().empty()) group = group->get_subcommands().front();
  const auto commands =
      group->get_subcommands([](const CLI::App* each) { return !each->get_group().empty(); });
  const std::vector<std::string> left = app.remaining(true);
  if (commands.empty() || left.empty() || left[0].starts_with('-')) return;
  const std::string typed = detail::lower_case(left[0].substr(0, 64));
  const CLI::App* nearest = std::ranges::min(commands, {}, [&](const CLI::App* each) {
    return each->get_name().starts_with(typed) ? 0 : edit_distance(typed, each->get_name());
  });
  throw UsageError(
      fmt::format("there is no command '{}'; the nearest is '{}'", left[0], nearest->get_name()));
}

}  // namespace

CommandLine::CommandLine(const char* about) : app_(about, "fieldloom") {
  app_.set_version_flag("--version", "fieldloom " FIELDLOOM_VERSION);
  app_.require_subcommand(0, 1);
  app_.add_flag("--json", json_, "Print the results as JSON");
}

int CommandLine::run(int argc, const char* const* argv) {
  try {
    app_.parse(argc, argv);
  } catch (const CLI::Success& success) {
    return app_.exit(success);
  } catch (const CLI::ParseError& error) {
    refuse_unknown_command(app_);
    throw UsageError(error.what());
  }
  if (!command_) throw UsageError("a command is needed");
  return command_();
}

CLI::App& CommandLine::add(CLI::App& parent, const char* name, const char* help,
                           std::function<int()> command) {
  CLI::App* added = parent.add_subcommand(name, help);
  added->callback([this, command = std::move(command)] { command_ = command; });
  added->fallthrough()->footer("`fieldloom --help` has the options that commands share.");
  return *added;
}

void CommandLine::refuse_target_options(std::string_view command, std::string_view allowed) const {
  for (const CLI::Option* option : app_.get_options()) {
    if (option->count() == 0 || option->get_name() == "--json" || option->get_name() == allowed)
      continue;
    throw UsageError(fmt::format("{} is not for {}", option->get_name(), command));
  }
}

CLI::App& CommandLine::add_device(const char* name, const char* help, const Verbs& verbs) {
  CLI::App& command = add(app_, name, help, [this, name, &verbs] {
    refuse_target_options(fmt::format("{}, or must come after it", name));
    return run_verb(verbs, device_, json_);
  });
  command.footer(describe_verbs(verbs));
  command.add_option("verb", device_.words, "What to do, and its arguments: see below")->required();
  command.add_option("--port", device_.port, "The path of a tty, ftdi:[OPTIONS] or uartN@LINK")
      ->required();
  command.add_option("--baud", device_.baud, "By default the device's usual rate");
  command.add_option("--timeout", device_.timeout_seconds, "Seconds for the device to answer")
      ->capture_default_str();
  return command;
}

void CommandLine::add_device_commands() {
  CLI::App& pioc = add_device("pioc101", "Reach a PIOC-101", pioc101_verbs());
  CLI::App& scu = add_device("scu20", "Reach an SCU20", scu20_verbs());
  CLI::App& m300 = add_device("232m300", "Reach a 232M300", m300_verbs());
  for (CLI::App* command : {&pioc, &scu}) {
    command->add_option("--address", device_.address,
                        command == &pioc ? "0 by default" : "1 by default");
    command->add_flag("--echo", device_.echo, "The port hears what it sends");
    command->add_option("--rs485", device_.rs485,
                        "Who turns the driver round: automatic, kernel or rts");
  }
  pioc.add_flag("--high-speed-poll", device_.high_speed_poll, "The chip's HSP/ pin is low");
  scu.add_option("--parity", device_.parity, "even (the default), odd or none");
  scu.add_option("--lrc", device_.lrc, "xor (the default), sum or negated_sum");
  scu.add_flag("--lrc-skips-header", device_.lrc_skips_header, "The LRC begins at the address");
  scu.add_option("--reset-address", device_.reset_address,
                 "The network's, which a scan leaves out");
  m300.add_option("--reference", device_.reference_volts, "Volts")->capture_default_str();
  for (CLI::App* command : {&pioc, &m300}) {
    command->add_option("--seconds", device_.seconds, "Ends a watch or a stream; so does Ctrl-C");
    command->add_option("--count", device_.count, "Ends it after this many rows");
  }
}

int run_device_program(int argc, const char* const* argv) noexcept {
  struct DeviceProgram : CommandLine {
    DeviceProgram() : CommandLine("The UART devices' commands of fieldloom.") {
      add_device_commands();
    }
  };
  return exit_code_of([&] { return DeviceProgram().run(argc, argv); });
}

}  // namespace fieldloom::cli
