#include "flash/tool.hpp"

#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <thread>

#include "fail.hpp"
#include "link/descriptor.hpp"

namespace fieldloom::cli {

std::string shell_text(const std::vector<std::string>& command) {
  std::string text;
  for (const std::string& word : command) {
    // Only $'...' can hold the escapes that printable() writes.
    std::string escaped;
    bool plain = !word.empty();
    for (const char letter : word) {
      plain = plain && (std::isalnum(static_cast<unsigned char>(letter)) != 0 ||
                        std::string_view("_-./:").find(letter) != std::string_view::npos);
      if (letter == '\'' || letter == '\\') escaped += '\\';
      escaped += letter;
    }
    text += (text.empty() ? "" : " ") + (plain ? word : "$'" + detail::printable(escaped) + "'");
  }
  return text;
}

void run_tool(std::vector<std::string> command, std::chrono::seconds limit,
              const char* if_missing) {
  std::vector<char*> words;
  words.reserve(command.size() + 1);
  for (std::string& word : command) words.push_back(word.data());
  words.push_back(nullptr);

  posix_spawn_file_actions_t actions{};
  ::posix_spawn_file_actions_init(&actions);
  ::posix_spawn_file_actions_adddup2(&actions, STDERR_FILENO, STDOUT_FILENO);
  pid_t child = 0;
  const int error = ::posix_spawnp(&child, words[0], &actions, nullptr, words.data(), environ);
  ::posix_spawn_file_actions_destroy(&actions);
  if (error == ENOENT) detail::fail("{} is missing: {}", command[0], if_missing);
  errno = error;
  if (error != 0) detail::fail("cannot run {}: {}", command[0], detail::system_error_text());

  const auto deadline = detail::monotonic_now() + limit;
  int status = 0;
  while (::waitpid(child, &status, WNOHANG) == 0) {
    if (detail::monotonic_now() >= deadline) {
      ::kill(child, SIGKILL);
      ::waitpid(child, &status, 0);
      detail::fail("{} did not finish in {} s", command[0], limit.count());
    }
    std::this_thread::sleep_for(std::chrono::milliseconds(2));
  }
  if (WIFSIGNALED(status)) detail::fail("{} was ended by signal {}", command[0], WTERMSIG(status));
  if (status != 0) detail::fail("{} failed, with exit code {}", command[0], WEXITSTATUS(status));
}

}  // namespace fieldloom::cli
