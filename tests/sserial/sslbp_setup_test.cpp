#include "support/wire.hpp"

namespace fieldloom::test {
namespace {

class SslbpSetup : public testing::Test, protected MachineRig {
 protected:
  SslbpSetup() : MachineRig(kCardOnly) {
    command(0x0800);
    EXPECT_EQ(command(0x0F01), 0U);
    pointers = read(kInterface2);
  }

  std::uint32_t transfer(std::uint32_t cs_value, std::uint32_t low = 0, std::uint32_t high = 0) {
    write(kInterface0, low);
    write(kInterface1, high);
    write(kCs, cs_value);
    EXPECT_EQ(cs(0) & 0xFF00, 0U) << "LinuxCNC waits for this";
    EXPECT_EQ(command(0x1001), 0U);
    return read(kInterface0);
  }
  std::string sent() { return tap.frames.back(); }
  static std::string frame(const char* bytes) { return to_hex(with_crc(hex(bytes))); }

  std::string text_at(std::uint32_t& address) {
    std::string text;
    while (const std::uint32_t letter = transfer(0x4400'0000 | address++))
      text += static_cast<char>(letter);
    return text;
  }

  WireTap tap{*this, 5};
  std::uint32_t pointers = 0;
};

TEST_F(SslbpSetup, TheManualsRemoteWriteAndRead) {
  transfer(0x6500'0020, 0xFFFF'BEEF);
  EXPECT_EQ(sent(), frame("65 20 00 EF BE"));
  EXPECT_EQ(transfer(0x4500'0020), 0xBEEFU);
  EXPECT_EQ(sent(), frame("45 20 00"));
}

TEST_F(SslbpSetup, ByteLongAndDoubleTransfers) {
  transfer(0x6700'0010, 0x4433'2211, 0x8877'6655);
  EXPECT_EQ(sent(), frame("67 10 00 11 22 33 44 55 66 77 88"));
  transfer(0x6400'0011, 0xAA);
  transfer(0x6E00'0014, 0xDDCC'BB99);
  transfer(0x4700'0010);
  EXPECT_THAT(interface(0), ElementsAre(0x4433'AA11, 0xDDCC'BB99, pointers));
  transfer(0x4600'0012);
  EXPECT_THAT(interface(0), ElementsAre(0xBB99'4433, 0, pointers));
  transfer(0x4C00'0016);
  EXPECT_THAT(interface(0), ElementsAre(0xCC, 0, pointers));
  EXPECT_EQ(transfer(0x4000'0000), 0xDDU) << "no address: the pointer that 4C advanced";
  EXPECT_EQ(sent(), frame("40"));
}

TEST_F(SslbpSetup, LocalCommandsAndRpcsPassThrough) {
  EXPECT_EQ(transfer(0xDF00'0000), 0x5AU);
  EXPECT_EQ(sent(), "DF 16");
  transfer(0xEC00'0000, 1);
  EXPECT_EQ(sent(), frame("EC 01"));
  EXPECT_EQ(transfer(0xBC00'0000), 0x1200'0001U);
  EXPECT_EQ(transfer(0xBB00'0000), 0x1000'0205U);
}

TEST_F(SslbpSetup, WaitsForASlowEepromButNoLongerThan50Milliseconds) {
  transfer(0xEC00'0000, 1);
  Time start = now();
  transfer(0x6400'0000, 7);
  EXPECT_GT(now() - start, 3ms);

  machine.set("channel0.unplugged", 1);
  start = now();
  EXPECT_EQ(command(0x1001), 1U);
  EXPECT_NEAR(microseconds(now() - start), 50'000, 200);
  EXPECT_EQ(cs(0), 0x2008U);
}

TEST_F(SslbpSetup, TheManualsDiscoverySequence) {
  std::vector<std::string> found;
  for (std::uint32_t entry = pointers & 0xFFFF;; entry += 2) {
    const std::uint32_t record = transfer(0x4500'0000 | entry);
    if (record == 0) break;
    const std::uint32_t head = transfer(0x4600'0000 | record);
    std::uint32_t text = record + ((head & 0xFF) == 0xA0 ? 14 : 4);
    if ((head & 0xFF) == 0xA0) text_at(text);
    found.push_back(
        to_hex({static_cast<std::uint8_t>(head), static_cast<std::uint8_t>(head >> 8),
                static_cast<std::uint8_t>(head >> 16), static_cast<std::uint8_t>(head >> 24)}) +
        " " + text_at(text));
  }
  EXPECT_THAT(found, ElementsAre("A0 10 01 80 Output", "A0 20 01 00 Input", "B0 00 00 00 standard",
                                 "B0 00 01 00 input_output"));
}

}  // namespace
}  // namespace fieldloom::test
