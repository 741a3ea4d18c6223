// What a user's own program may send to the models.
#include "devices/cable_adapter.hpp"
#include "devices/device_line.hpp"
#include "fuzz/targets.hpp"
#include "models/lbp_processor.hpp"
#include "models/lbp_remote.hpp"

namespace fieldloom::fuzz {
namespace {

using namespace std::chrono_literals;
using namespace std::string_literals;

// A byte that chooses the device, and then requests. A byte before each has its length, and the
// time to wait after it.
void run_device_requests(Bytes input) {
  const auto type = static_cast<sim::DeviceSpec::Type>(take_number(input) % 3);
  sim::DeviceSpec spec = sim::DeviceSpec::usual(type);
  spec.name = "device";
  sim::Scheduler scheduler;
  sim::Signals signals;
  sim::DeviceLine line(scheduler, signals, {{}, false, {{spec, "fuzz"}}});
  sim::CableAdapter adapter(scheduler, line.cable, false);
  adapter.set_baud(spec.baud);
  adapter.set_format(8, static_cast<sim::CableAdapter::Parity>(spec.parity));
  scheduler.advance_to(10ms);
  adapter.discard();

  std::array<std::uint8_t, 4096> reply{};
  bool answered = false;
  for (int requests = 0; requests < 32 && !input.empty(); ++requests) {
    const std::uint32_t header = take_number(input);
    const Bytes request = take(input, 1 + header % 32);
    adapter.write(request, {});
    adapter.sleep_until(adapter.now() + adapter.wire_time(request.size()) + 2ms * (header / 32));
    answered = adapter.read(reply, {}).value_or(0) != 0 || answered;
  }
  if (!answered) throw Error("no answer");
}

std::vector<std::string> device_requests() {
  return {"\0\xE1\xC0\x3F"s, "\1\xE3\1\1\4\4"s, "\2\xE1V\r\xE4O1234\xE0\r\xE1S\r"s};
}

class PlainDevice final : public sim::LbpDevice {
 public:
  [[nodiscard]] unsigned mode() const override { return 0; }
  void select_mode(std::uint8_t /*mode*/) override {}
  [[nodiscard]] std::uint8_t faults() const override { return 0; }
  [[nodiscard]] bool clearing_faults() const override { return false; }
  void clear_faults() override {}
  void before_read() override {}
  void after_write() override {}
  void show_leds(std::uint8_t /*leds*/) override {}
};

// LBP commands, each after its length. They get their CRC here, or few would run.
void run_remote_requests(Bytes input) {
  sim::RemoteSpec spec{"FUZZ", {"only"}, {}, {}};
  spec.items = sim::LbpRemote::standard_items(spec);
  spec.items.push_back(
      {.name = "Both", .bits = 21, .direction = sim::DataDirection::both, .modes = 1});
  sim::RemoteMemory memory(spec);
  PlainDevice device;
  sim::Signals signals;
  sim::RemoteFlash flash(signals.add_output("sum"));
  sim::LbpProcessor processor(memory, flash, device);
  processor.reset();
  bool answered = false;
  while (!input.empty()) {
    const Bytes body = take(input, 1 + take_number(input) % 80);
    std::vector<std::uint8_t> command(body.begin(), body.end());
    command.push_back(static_cast<std::uint8_t>(detail::reflected_crc(0x8C, 0, body)));
    double idle_bits = 1000;
    for (const std::uint8_t byte : command) {
      const auto reply = processor.take(byte, std::exchange(idle_bits, 0));
      if (!reply) continue;
      answered = true;
      require(detail::reflected_crc(0x8C, 0, reply->frame) == 0, "a reply has a bad CRC");
    }
  }
  if (!answered) throw Error("no answer");
}

std::vector<std::string> remote_requests() {
  return {"\0\xDF"s, "\0\xBB\2\x47\0\x10\3\x64\x10\0\x55\3\xBD\1\2\3\1\xEA\1\3\x64\0\0\x45\0\x80"s};
}

}  // namespace

const Target kDeviceRequests{"devices", run_device_requests, device_requests};
const Target kRemoteRequests{"remote", run_remote_requests, remote_requests};

}  // namespace fieldloom::fuzz
