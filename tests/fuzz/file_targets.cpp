// The files that users give.
#include <sys/mman.h>
#include <unistd.h>

#include <filesystem>

#include "card/card_rtl.hpp"
#include "card/import.hpp"
#include "files/text_file.hpp"
#include "flash/bitstream.hpp"
#include "fuzz/targets.hpp"
#include "link/descriptor.hpp"
#include "models/remote_sections.hpp"
#include "world.hpp"

namespace fieldloom::fuzz {
namespace {

void run_machine_file(Bytes input) {
  const std::string text(input.begin(), input.end());
  const sim::Machine machine = sim::parse_machine(sim::decode_text(text, "fuzz"), "fuzz");
  // An outside program's terminal or socket would be made at any path.
  if (!machine.part<sim::SerialPart>().externals.empty()) return;
  if (machine.gateware.value.prebuilt() != nullptr)
    sim::simulate(machine, {}).run_for(std::chrono::microseconds(3));
}

std::vector<std::string> example_machines() {
  std::vector<std::string> seeds;
  for (const char* name : {"machines/7i77", "machines/all", "machines/custom-remote",
                           "machines/motionnet-mixed", "linuxcnc/mill/machine"}) {
    seeds.push_back(sim::read_file(std::string(FIELDLOOM_SOURCE "/examples/") + name + ".toml"));
  }
  return seeds;
}

void run_card_file(Bytes input) {
  sim::card_sources(sim::parse_card(std::string(input.begin(), input.end()), "fuzz"));
}

std::vector<std::string> example_cards() {
  return {sim::read_file(FIELDLOOM_SOURCE "/cards/all.toml"),
          sim::read_file(FIELDLOOM_SOURCE "/cards/wide_serial.toml")};
}

void run_listing(Bytes input) {
  sim::import_card(sim::parse_listing(std::string(input.begin(), input.end()), "fuzz"));
}

std::vector<std::string> example_listings() {
  return {sim::read_file(FIELDLOOM_SOURCE "/tests/card/listing.txt")};
}

void run_bitstream(Bytes input) {
  const detail::Descriptor file(::memfd_create("bitstream", 0));
  require(::write(file.get(), input.data(), input.size()) == std::ssize(input), "no memory file");
  cli::read_bitstream("/proc/self/fd/" + std::to_string(file.get()));
}

// For iCE40: reset the CRC, check it, and wake up. The sizes of a bank make it known.
std::vector<std::string> least_bitstreams() {
  using namespace std::string_literals;
  return {"Fieldloom: ulx3s 0123abcd\0\xFF\xFF\xBD\xB3\xE2\0\0\0\x41\x11\x10\x43\x5E\0\0\0"s,
          "\x7E\xAA\x99\x7E\x62\x00\x07\x72\x00\x01\x01\x01\xAA\0\0\x01\x05\x22\xE5\xD0\x01\x06"s};
}

}  // namespace

const Target kMachineFile{"machine", run_machine_file, example_machines};
const Target kCardFile{"card", run_card_file, example_cards};
const Target kListing{"listing", run_listing, example_listings};
const Target kBitstream{"bitstream", run_bitstream, least_bitstreams};

}  // namespace fieldloom::fuzz
