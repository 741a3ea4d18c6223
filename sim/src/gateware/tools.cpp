#include "gateware/tools.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/wait.h>

#include <csignal>
#include <deque>
#include <sstream>
#include <thread>

#include "fail.hpp"
#include "link/descriptor.hpp"

namespace fieldloom::sim {
namespace {

constexpr std::chrono::milliseconds kPollTime{5};
constexpr std::chrono::seconds kTimeBetweenLines{5};
constexpr std::chrono::seconds kLongestQuestion{60};

/// A program that runs, and all that it prints. It is killed if it still runs when this ends.
class Tool {
 public:
  Tool(const Command& command, const std::filesystem::path& folder)
      : name_(command.at(0)), output_(::memfd_create("tool", MFD_CLOEXEC)) {
    if (!output_) detail::fail("cannot run {}: {}", name_, detail::system_error_text());
    std::vector<char*> words;
    for (const std::string& word : command) words.push_back(const_cast<char*>(word.c_str()));
    words.push_back(nullptr);

    posix_spawn_file_actions_t actions;
    ::posix_spawn_file_actions_init(&actions);
    ::posix_spawn_file_actions_adddup2(&actions, output_.get(), STDOUT_FILENO);
    ::posix_spawn_file_actions_adddup2(&actions, output_.get(), STDERR_FILENO);
    ::posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    ::posix_spawn_file_actions_addchdir_np(&actions, folder.c_str());
    errno = ::posix_spawnp(&process_, words[0], &actions, nullptr, words.data(), environ);
    const std::string problem = errno != 0 ? detail::system_error_text() : "";
    ::posix_spawn_file_actions_destroy(&actions);
    if (!problem.empty()) detail::fail("cannot run {}: {}", name_, problem);
  }
  Tool(const Tool&) = delete;
  Tool& operator=(const Tool&) = delete;
  ~Tool() {
    if (ended_) return;
    ::kill(process_, SIGKILL);
    ::waitpid(process_, nullptr, 0);
  }

  /// Throws Error if it has failed.
  bool has_ended() {
    int status = 0;
    const pid_t found = ::waitpid(process_, &status, WNOHANG);
    ended_ = found != 0;
    // A program that ignores SIGCHLD gets no status, and a failure then shows at the next step.
    if (found > 0 && status != 0) detail::fail("{} failed: {}", name_, causes());
    return ended_;
  }

  [[nodiscard]] std::string output() const {
    constexpr std::size_t kLongestOutput = 1 << 20;
    std::string text(kLongestOutput, '\0');
    const ssize_t size = ::pread(output_.get(), text.data(), text.size(), 0);
    text.resize(static_cast<std::size_t>(std::max<ssize_t>(size, 0)));
    return text;
  }

 private:
  /// Its first errors, or else its last line.
  [[nodiscard]] std::string causes() const {
    constexpr int kMostErrors = 3;
    std::istringstream lines(output());
    std::string errors;
    std::string last = "it was stopped";
    int count = 0;
    for (std::string line; count < kMostErrors && std::getline(lines, line); last = line) {
      if (detail::lower_case(line).find("error") == std::string::npos) continue;
      errors += (count++ == 0 ? "" : "; ") + line;
    }
    return errors.empty() ? last : errors;
  }

  std::string name_;
  detail::Descriptor output_;
  pid_t process_ = 0;
  bool ended_ = false;
};

}  // namespace

Progress::Progress(std::string job, std::chrono::seconds limit)
    : job_(std::move(job)), began_(detail::monotonic_now()), printed_at_(began_), limit_(limit) {}

void Progress::begin(std::string step) {
  step_ = std::move(step);
  print();
}

void Progress::print() {
  printed_at_ = detail::monotonic_now();
  const auto seconds = std::chrono::floor<std::chrono::seconds>(printed_at_ - began_);
  std::fprintf(
      stderr, "%s\n",
      detail::printable(fmt::format("{}: {} ({} s)", job_, step_, seconds.count())).c_str());
}

void Progress::wait() {
  const auto now = detail::monotonic_now();
  if (now - began_ > limit_) detail::fail("{}: not done in {} s", job_, limit_.count());
  if (!step_.empty() && now - printed_at_ > kTimeBetweenLines) print();
  std::this_thread::sleep_for(kPollTime);
}

void run_tools(const std::vector<Command>& commands, const std::filesystem::path& folder,
               Progress& progress) {
  std::deque<Tool> tools;
  for (const Command& command : commands) tools.emplace_back(command, folder);
  for (Tool& tool : tools) {
    while (!tool.has_ended()) progress.wait();
  }
}

std::string output_of(const Command& command) {
  Progress progress(command.at(0), kLongestQuestion);
  Tool tool(command, "/");
  while (!tool.has_ended()) progress.wait();
  return tool.output();
}

}  // namespace fieldloom::sim
