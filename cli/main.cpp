#include <csignal>

#include "commands.hpp"

int main(int argc, char** argv) {
  // A closed pipe must end the program through its destructors, which turn the outputs off.
  std::signal(SIGPIPE, SIG_IGN);
  return fieldloom::cli::run_program(argc, argv);
}
