// Makes signals of the pins that no other model has taken. It has no section in a machine file.
#include "world.hpp"

namespace fieldloom::sim {
namespace {

struct GpioPart final : Part {
  void build(World& world) const override {
    Fpga& fpga = world.fpga();
    for (int pin = 0; pin < std::ssize(fpga.info().pins); ++pin) {
      if (world.is_taken(pin) || fpga.is_mux_select(pin)) continue;
      at(gateware_place, [&] { add_pin(fpga, world.signals(), pin); });
    }
  }

  static void add_pin(Fpga& fpga, Signals& signals, int pin) {
    Signal& outside = signals.add_input(fmt::format("gpio{}.in", pin), 0, 1, 1);
    outside.listen([&fpga, pin, &outside] { fpga.drive(pin, outside.on()); });
    Signal& level = signals.add_output(fmt::format("gpio{}.out", pin));
    level.set_on(true);
    fpga.watch(pin, [&fpga, pin, &level] { level.set_on(fpga.level(pin)); });
  }

  std::string gateware_place;
};

}  // namespace

std::unique_ptr<Part> read_gpio_part(Section& /*top*/, const Machine& machine) {
  auto part = std::make_unique<GpioPart>();
  part->gateware_place = machine.gateware.place;
  return part;
}

}  // namespace fieldloom::sim
