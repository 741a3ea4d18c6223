#include "support/wire.hpp"

namespace fieldloom::sim {
std::unique_ptr<Gateware> make_one_channel_60mhz(const GatewareOptions& options);
}

namespace fieldloom::test {
namespace {

std::vector<std::string> first_requests(std::size_t count) {
  std::vector<std::string> requests;
  for (std::size_t i = 0; i < count; ++i) requests.push_back(start_vectors().at(i).first);
  return requests;
}

/// One more exchange of zeros ends a normal start: it times the reply with the faults cleared.
std::vector<std::string> whole_start() {
  std::vector<std::string> requests = first_requests(15);
  requests.emplace_back("BD 00 00 AC");
  return requests;
}

const Words kIdentity{0x12030201, 0x37374937, 0x20001000};

class SslbpStart : public testing::Test, protected MachineRig {
 protected:
  SslbpStart() : MachineRig(kBare) {}
  long sent(const std::string& frame) { return std::ranges::count(remote.requests.frames, frame); }

  ScriptedRemote remote{*this, 0};
};

TEST(Crc, TheTestsOwnCrcGivesTheWireVectors) {
  for (const auto& [request, reply] : start_vectors()) {
    for (const ByteList& frame : {hex(request), hex(reply)}) {
      EXPECT_EQ(with_crc({frame.begin(), frame.end() - 1}), frame);
    }
  }
}

TEST_F(SslbpStart, ANormalStartSendsExactlyTheExpectedFrames) {
  EXPECT_EQ(command(0x0901), 0U);
  EXPECT_EQ(remote.requests.frames, whole_start());
  EXPECT_EQ(interface(0), kIdentity);
  EXPECT_EQ(cs(0), 0U);
}

TEST_F(SslbpStart, ASetupStartEndsAfterDiscovery) {
  EXPECT_EQ(command(0x0F01), 0U);
  run(2ms);
  EXPECT_EQ(remote.requests.frames, first_requests(11));
  EXPECT_EQ(interface(0), kIdentity);
  EXPECT_EQ(cs(0), 0U);
}

TEST_F(SslbpStart, ChatterSendsZerosUntilTheFirstDoIt) {
  write(kInterface0, 0xFFFF);
  command(0x0901);
  remote.requests.frames.clear();
  run(3ms);
  EXPECT_GE(sent("BD 00 00 AC"), 5);
  EXPECT_EQ(sent("BD 00 00 AC"), std::ssize(remote.requests.frames));
  EXPECT_EQ(interface(0), kIdentity);

  write(kInterface0, 0);
  EXPECT_EQ(command(0x1001), 0U);
  EXPECT_THAT(interface(0), ElementsAre(0x44332211, 0, 0));
  remote.requests.frames.clear();
  run(3ms);
  EXPECT_TRUE(remote.requests.frames.empty());
}

TEST_F(SslbpStart, TheModeComesFromTheTopByteOfCs) {
  const std::string set_mode = to_hex(with_crc(hex("E6 03")));
  remote.replies[set_mode] = "00";
  write(kCs, 0x03FF'FFFF);
  EXPECT_EQ(command(0x0901), 0U);
  EXPECT_EQ(sent(set_mode), 1);
  EXPECT_EQ(cs(0), 0U) << "a write never changes what is read";
}

TEST_F(SslbpStart, StoppedChannelsReadC1) {
  for (std::uint32_t channel = 0; channel < 8; ++channel) EXPECT_EQ(cs(channel), 0xC100U);
  command(0x0901);
  EXPECT_EQ(command(0x0800), 0U);
  EXPECT_EQ(cs(0), 0xC100U);
  EXPECT_THAT(interface(0), ElementsAre(0, 0, 0));
  remote.requests.frames.clear();
  run(2ms);
  EXPECT_TRUE(remote.requests.frames.empty());
}

TEST_F(SslbpStart, GivesUpAfter20ErrorsOf400Microseconds) {
  remote.replies.clear();
  EXPECT_EQ(command(0x0901), 1U);
  EXPECT_EQ(sent("DF 16"), 20);
  EXPECT_EQ(cs(0), 0xE088U) << "not ready, no ID, error; too many errors, time-out";
  EXPECT_THAT(interface(0), ElementsAre(0, 0, 0));
}

TEST_F(SslbpStart, WaitsAsLongForAReplyAsMesasMaster) {
  remote.delay = 395us;
  EXPECT_EQ(command(0x0901), 0U);
  EXPECT_EQ(cs(0), 0U);
  EXPECT_EQ(command(0x1001), 0U);
  command(0x0800);
  remote.delay = 410us;
  EXPECT_EQ(command(0x0901), 1U);
  command(0x0800);
  remote.delay = 1190us;
  EXPECT_EQ(command(0x0F01), 0U);
  command(0x0800);
  remote.delay = 1220us;
  EXPECT_EQ(command(0x0F01), 1U);
}

struct Refusal {
  const char* name;
  const char* request;
  const char* reply;  // without its CRC
  std::uint32_t cs;
};

class SslbpRefusal : public SslbpStart, public testing::WithParamInterface<Refusal> {};

TEST_P(SslbpRefusal, FailsTheStartWithItsOwnBits) {
  remote.replies[GetParam().request] = to_hex(with_crc(hex(GetParam().reply)));
  EXPECT_EQ(command(0x0901), 1U);
  EXPECT_EQ(cs(0), GetParam().cs);
  EXPECT_THAT(interface(0), ElementsAre(0, 0, 0));
}

INSTANTIATE_TEST_SUITE_P(
    Start, SslbpRefusal,
    testing::Values(Refusal{"WrongCookie", "DF 16", "5B", 0x0000'E082},
                    Refusal{"StatusNotClear", "C1 94", "01", 0x0000'E080},
                    Refusal{"TooMuchInput", "BB 12", "0E 02 00 10 00 20", 0x0000'A084},
                    Refusal{"TooMuchOutput", "BB 12", "05 0D 00 10 00 20", 0x0000'A084},
                    Refusal{"NoFaultByte", "BB 12", "00 02 00 10 00 20", 0x0000'A084},
                    Refusal{"FaultStays", "D7 D4", "20", 0x2000'A1C0}),
    [](const auto& test) { return test.param.name; });

TEST_F(SslbpStart, ReadsTheClearFlagUntilItIsZero) {
  remote.replies["C7 49"] = to_hex(with_crc(hex("FF")));
  write(kCommand, 0x0901);
  run(5ms);
  remote.replies["C7 49"] = "00 00";
  EXPECT_EQ(finish(), 0U);
  EXPECT_GT(sent("C7 49"), 20);
  EXPECT_EQ(sent("E7 FF 2E"), 1);
  EXPECT_EQ(cs(0), 0U);
}

TEST_F(SslbpStart, AllowsTheClearingTwoSecondsAsLinuxCncDoes) {
  remote.replies["C7 49"] = to_hex(with_crc(hex("FF")));
  write(kCommand, 0x0901);
  run(2s);
  EXPECT_EQ(read(kCommand), 0x0901U);
  EXPECT_EQ(finish(100ms), 1U);
  EXPECT_EQ(cs(0), 0xA080U);
}

TEST_F(SslbpStart, ARemoteThatIsSlowerOnceItsFaultsAreClearedIsWaitedFor) {
  remote.requests.on_byte = [this, reply = remote.requests.on_byte] {
    if (remote.requests.frames.back() == "E7 FF 2E") remote.delay = 200us;
    reply();
  };
  EXPECT_EQ(command(0x0901), 0U);
  write(kInterface0, 0);
  EXPECT_EQ(command(0x1001), 0U);
  EXPECT_EQ(cs(0), 0U);
}

TEST_F(SslbpStart, RecoversFromAnErrorAndKeepsItsFaultBit) {
  remote.replies["BC 91"] = "01 02 03 12 00";
  write(kCommand, 0x0901);
  run(400us);
  remote.replies["BC 91"] = "01 02 03 12 B4";
  EXPECT_EQ(finish(), 0U);
  EXPECT_EQ(cs(0), 0x0001U);
  EXPECT_EQ(interface(0), kIdentity);
}

TEST_F(SslbpStart, ChannelsStartOneAtATimeAsMesaflashDoesIt) {
  write(kCommand, 0x4800);
  command(0x0800);
  for (std::uint32_t channel = 0; channel < 8; ++channel) {
    EXPECT_EQ(command(0x0F00 | 1U << channel), channel == 0 ? 0 : 1U << channel);
    EXPECT_EQ(interface(channel), channel == 0 ? kIdentity : Words(3));
  }
  EXPECT_EQ(interface(0), kIdentity);
}

TEST_F(SslbpStart, ResetAsLinuxCncDoesItRestoresTheBaudRate) {
  set_baud(0, 115'200);
  command(0x0800);
  EXPECT_EQ(local(0x70 + 42, 4), 115'200U) << "a stop keeps it";
  send(write_command(kCommand, 0x4000) + write_command(kCommand, 0x0001));
  finish(10us);
  for (std::uint32_t channel = 0; channel < 3; ++channel) {
    EXPECT_EQ(local(0x70 + 0x32 * channel + 42, 4), 2'500'000U);
  }
}

TEST_F(SslbpStart, LocalParametersAreMesasAndReadOnly) {
  for (const std::uint32_t address : {0x000U, 0x007U, 0x230U, 0x630U}) {
    write(kData, 0x55);
    command(0xA000 | address);
  }
  EXPECT_EQ(local(0, 4), 0x2B01'0812U);
  EXPECT_EQ(local(4, 4), 0x03D8'3270U);
  EXPECT_EQ(local(0x230, 4), 30'000'000U);
  EXPECT_EQ(local(0x630), 0U);
}

TEST_F(SslbpStart, UnknownCommandsClearAndBit31IsIgnored) {
  for (const std::uint32_t unknown : {0x0001U, 0x0700U, 0x0B01U, 0x0C01U, 0x1801U, 0x8000U})
    command(unknown, 2us);
  write(kCommand, 0x8000'0901);
  EXPECT_EQ(read(kCommand), 0U);
  run(300us);
  EXPECT_TRUE(remote.requests.frames.empty());

  write(kCommand, 0x0901);
  write(kCommand, 0x8000'0800);
  EXPECT_EQ(read(kCommand), 0x0901U);
}

TEST_F(SslbpStart, ABaudRateOutOfRangeFailsWithNothingSent) {
  for (const std::uint32_t baud : {0U, 1200U, 12'000'000U, 0x0126'25A0U}) {
    set_baud(0, baud);
    EXPECT_EQ(command(0x0901, 5ms), 1U) << baud;
    EXPECT_EQ(cs(0), 0xE080U);
  }
  EXPECT_TRUE(remote.requests.frames.empty());
}

class SslbpBaud : public testing::TestWithParam<std::uint32_t> {};

TEST_P(SslbpBaud, OneChannelRunsAtItWhileAnotherStaysAtTheDefault) {
  const std::uint32_t baud = GetParam();
  MachineRig rig(kBare);
  ScriptedRemote usual(rig, 0);
  ScriptedRemote other(rig, 1, baud);
  std::vector<Time> edges;
  rig.fpga.watch(3, [&] { edges.push_back(rig.now()); });
  rig.set_baud(1, baud);
  ASSERT_EQ(rig.command(0x0903, 200ms), 0U);
  EXPECT_EQ(other.requests.frames, whole_start());

  edges.clear();
  EXPECT_EQ(rig.command(0x1003), 0U);
  EXPECT_EQ(rig.read(kInterface0), 0x44332211U);
  EXPECT_EQ(rig.read(kInterface0 + 4), 0x44332211U);
  // In BD 00 00 AC the last edge begins bit 38.
  EXPECT_NEAR(sim::to_seconds(edges.back() - edges.front()) * baud, 38, 0.2);
}

INSTANTIATE_TEST_SUITE_P(Rates, SslbpBaud,
                         testing::Values(9600, 19200, 38400, 57600, 115200, 230400, 460800, 921600,
                                         1'250'000, 2'500'000, 4'000'000, 5'000'000, 10'000'000));

TEST(SslbpStartSlow, TakesAReplyThatBeginsDuringTheLastStopBit) {
  MachineRig rig(kBare);
  ScriptedRemote remote(rig, 0, 460'800);
  remote.delay = -1us;
  rig.set_baud(0, 460'800);
  EXPECT_EQ(rig.command(0x0901), 0U);
  EXPECT_EQ(rig.cs(0), 0U);
}

TEST(SslbpOneChannel, RunsAt60MHzWithNoEncoders) {
  sim::Scheduler scheduler;
  sim::Fpga fpga(scheduler, sim::make_one_channel_60mhz({}));
  Rig rig(scheduler, fpga);
  ScriptedRemote remote(rig, 0);
  rig.connect_modules();
  EXPECT_EQ(rig.local(7), 1U);
  EXPECT_EQ(rig.local(0x230, 4), 60'000'000U);
  EXPECT_EQ(rig.read(0x400 + rig.read(0x404) + 2 * 12) & 0xFF, 0xC1U) << "no encoder in the IDROM";
  EXPECT_EQ(rig.command(0x0903), 2U);
  EXPECT_EQ(remote.requests.frames, whole_start());
  EXPECT_EQ(rig.command(0x1001), 0U);
  EXPECT_EQ(rig.read(kInterface0), 0x44332211U);
}

}  // namespace
}  // namespace fieldloom::test
