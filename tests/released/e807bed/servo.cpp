// Moves one axis by one turn under closed-loop control. The link is the only argument.
// On a real machine this moves a real motor.
#include <chrono>
#include <cmath>
#include <iostream>

#include "fieldloom/board.hpp"

using namespace std::chrono_literals;

int main(int argc, char** argv) try {
  auto board = fieldloom::Board::open(argc > 1 ? argv[1] : "sim:");
  auto& drives = board.smart_serial().remote(1);
  auto speed = drives.output("analogout0");
  auto& encoder = board.encoder(0);
  const std::int64_t target = 4000;

  board.arm(5ms);
  drives.output("analogena").set(1);
  for (int cycle = 0; cycle < 150; ++cycle) {
    speed.set(0.003 * static_cast<double>(target - encoder.position()));
    if (const auto status = board.exchange(); !status) {
      std::cerr << status.message() << '\n';
      return 1;
    }
    board.wait_next(1ms);
  }
  std::cout << "at " << encoder.position() << " of " << target << " counts\n";
  return std::abs(target - encoder.position()) <= 10 ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
