#include <nlohmann/json.hpp>

#include "doctor/checks.hpp"
#include "support/bench.hpp"
#include "support/usb_bus.hpp"

namespace fieldloom::test {
namespace {

Outcome doctor_on(const std::string& toml, std::vector<std::string> options = {}) {
  const TemporaryFolder folder;
  options.insert(options.begin(),
                 {"doctor", "--link", "sim:" + folder.write("machine.toml", toml)});
  return run_cli(options);
}

std::string with_signal(const std::string& name, const std::string& rest = "") {
  return "[[set]]\nsignal = '" + name + "'\n" + rest + "\n";
}

const std::string kTurningShaft = "[[motor]]\nname = 'x'\naxis = 2\n" + with_signal("x.held") +
                                  with_signal("x.held_speed", "value = 1");

TEST(Doctor, FindsNothingWrongWithTheBuiltInMachineOverFtdi) {
  UsbBus bus(sim::Simulation("icebreaker"));
  bus.plug(FtdiChip::Kind::ft2232h, true);
  const Outcome outcome = run_cli_here({"doctor", "--link", "ftdi:"});
  EXPECT_EQ(outcome.code, 0) << outcome.out << outcome.err;
  for (const char* line :
       {"ok      round trip: 250 us as a rule, 250 us at worst, at 12000000 baud\n",
        "ok      link errors: of 200 requests, 0 lost, 0 repeated, 0 damaged, 0 cut short\n",
        "ok      channel 0: 7I77, unit 0x12000001: no error in 100 cycles\n",
        "note    channel 2: silent\n", "note    mux select, pin 7: not proved"}) {
    EXPECT_THAT(outcome.out, HasSubstr(line));
  }
  EXPECT_EQ(bus.machine.get("card0.ena0"), 0);
}

TEST(Doctor, CountsWhatTheLinkDamages) {
  UsbBus bus(sim::Simulation("icebreaker"));
  FtdiChip& chip = bus.plug(FtdiChip::Kind::ft2232h, true);
  chip.spoil = [&](ByteList& bytes, bool outward) {
    if (outward && chip.writes == 100) bytes[3] ^= 1;
  };
  const Outcome outcome = run_cli_here({"doctor", "--link", "ftdi:", "--channels", "1"});
  EXPECT_EQ(outcome.code, 1);
  EXPECT_THAT(outcome.out,
              HasSubstr("problem link errors: of 200 requests, 0 lost, 1 repeated, 1 damaged"));
  EXPECT_THAT(outcome.out, HasSubstr("too slow for a 1 kHz loop"));
}

TEST(Doctor, NamesEachWiringFault) {
  for (const auto& [fault, line] : std::initializer_list<std::pair<std::string, const char*>>{
           {with_signal("channel0.unplugged"),
            "problem channel 0: silent: check the remote's power"},
           {with_signal("channel1.power", "value = 0"), "problem channel 1: silent"},
           {with_signal("channel1.stuck_low"),
            "problem channel 1: its RX line (pin 4) is held low"},
           {with_signal("card0.field_voltage", "value = 2"), "low voltage"},
           {with_signal("channel1.damage_replies", "value = 3\nat_ms = 55"),
            "3 of 100 cycles failed; channel 1: transfer failed: CRC error"},
           {kTurningShaft + with_signal("card0.select_stuck_low"),
            "problem mux select, pin 7: stuck: encoders 2 and 3 move as one"}}) {
    const Outcome outcome = doctor_on(kCardOnly + fault);
    EXPECT_EQ(outcome.code, 1) << fault;
    EXPECT_THAT(outcome.out, HasSubstr(line));
  }
}

TEST(Doctor, ASelectLineIsProvedOnlyByADifference) {
  EXPECT_THAT(doctor_on(kCardOnly).out, HasSubstr("note    mux select, pin 7: not proved"));
  const std::string late = kCardOnly + with_signal("card0.enc5.a", "at_ms = 80");
  const Outcome outcome = doctor_on(late, {"--watch", "0.05"});
  EXPECT_EQ(outcome.code, 0);
  EXPECT_THAT(outcome.out, HasSubstr("ok      encoder 5: moved 1 counts"));
  EXPECT_THAT(doctor_on(kCardOnly + kTurningShaft).out,
              HasSubstr("it works: encoders 2 and 3 differ"));
}

// At 30 MHz, 115 ns is in the fourth clock. Our phase of select has four clocks, LinuxCNC's three.
TEST(Doctor, MeasuresTheEncodersDelayAndJudgesItAtLinuxCncsRateToo) {
  const auto with_cable = [](const char* ns, const std::vector<std::string>& options = {}) {
    return doctor_on(
        std::string(kCardOnly) + "encoder_delay_ns = " + ns + "\n" + with_signal("card0.enc0.a"),
        options);
  };
  EXPECT_EQ(with_cable("50").code, 0);
  const Outcome outcome = with_cable("115");
  EXPECT_EQ(outcome.code, 1);
  for (const char* line :
       {"ok      encoder delay: 100 to 133 ns\n", "ok      Fieldloom's sample rate, 7.5 MHz",
        "problem LinuxCNC's sample rate, 10 MHz: it takes 0 to 100 ns, so the axes of each pair",
        "setp hm2_7i92.0.encoder.muxed-sample-frequency 10000000\n",
        "setp hm2_7i92.0.encoder.muxed-skew 67\n"}) {
    EXPECT_THAT(outcome.out, HasSubstr(line));
  }
  EXPECT_EQ(with_cable("115", {"--encoder-skew", "67"}).code, 0);
}

TEST(Doctor, SeesASelectPinThatIsShortedAtTheFpga) {
  // In the simulator a driven pin always wins, so this pulls bit 7 of each word down.
  struct Shorted : LinkWrapper {
    using LinkWrapper::LinkWrapper;
    LinkResult transact(std::span<const std::uint8_t> request, std::span<std::uint8_t> reply,
                        std::chrono::nanoseconds timeout) noexcept override {
      const LinkResult result = LinkWrapper::transact(request, reply, timeout);
      for (std::size_t i = 0; i < reply.size(); i += 4) reply[i] &= 0x7F;
      return result;
    }
  };
  Bench bench(kCardOnly, no_channels());
  Shorted link(bench.machine.link());
  detail::Registers registers(link);
  EXPECT_THAT(cli::check_encoders(bench.board, registers, 0ms).at(0).text,
              HasSubstr("stuck at the FPGA's pad"));
}

TEST(Doctor, AChannelThatWasAskedForMustAnswer) {
  const Outcome outcome = doctor_on(kCardOnly, {"--channels", "2,5", "--json"});
  EXPECT_EQ(outcome.code, 1);
  const auto findings = nlohmann::json::parse(outcome.out);
  EXPECT_EQ(findings[3]["subject"], "channel 2");
  EXPECT_EQ(findings[3]["level"], "problem");
  EXPECT_EQ(findings[4]["text"], "this gateware has no pins for it");
}

}  // namespace
}  // namespace fieldloom::test
