#include <csignal>

#include "devices/verbs.hpp"

int main(int argc, char** argv) {
  std::signal(SIGPIPE, SIG_IGN);
  return fieldloom::cli::run_device_program(argc, argv);
}
