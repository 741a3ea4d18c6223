// The frames of docs/motionnet.md, read off the cable.
#include "motionnet/bus.hpp"
#include "support/centre_rig.hpp"

namespace fieldloom::test {
namespace {

/// The bits of each frame that begins in the next `time`, sampled at the centre's end at 20 Mbps.
std::vector<std::string> frames_on_the_wire(CentreRig& rig, Time time) {
  sim::MotionnetCable& cable = world_of(rig.machine).model<sim::MotionnetBus>().cable();
  std::vector<std::string> frames{""};
  bool level = true;
  int steps = 100;
  for (const Time end = rig.now() + time; rig.now() < end; rig.run(5ns), ++steps) {
    if (cable.level(0, 0, static_cast<double>(rig.now().count()) - 50e3) == level) continue;
    const int bits = (steps + 5) / 10;
    // A frame's first 1 and last 1 look like the idle line.
    if (bits > 6) frames.emplace_back("1");
    if (bits <= 6) frames.back().append(static_cast<std::size_t>(bits), level ? '1' : '0');
    level = !level;
    steps = 0;
  }
  frames.erase(frames.begin());
  for (std::string& frame : frames) frame += '1';
  return frames;
}

/// CRC-16/CCITT by long division. A start value is the same as inverting those bits of the message.
std::uint32_t ccitt(std::uint32_t start, ByteList bytes) {
  bytes = bytes + ByteList{0, 0};
  bytes[0] ^= static_cast<std::uint8_t>(start >> 8);
  bytes[1] ^= static_cast<std::uint8_t>(start);
  std::uint32_t remainder = 0;
  for (const unsigned byte : bytes) {
    for (int bit = 7; bit >= 0; --bit) {
      remainder = remainder << 1 | (byte >> bit & 1U);
      if (remainder >= 0x1'0000) remainder ^= 0x1'1021;
    }
  }
  return remainder;
}

/// Each byte has one symbol or two, and no two bytes share one.
class SymbolTable {
 public:
  void learn(const std::string& frame, const ByteList& bytes) {
    ASSERT_EQ(frame.size(), 14 + 10 * bytes.size() + 2);
    for (std::size_t i = 0; i < bytes.size(); ++i) {
      const std::string symbol = frame.substr(14 + 10 * i, 10);
      ASSERT_EQ(bytes_.try_emplace(symbol, bytes[i]).first->second, bytes[i]) << symbol;
    }
  }
  [[nodiscard]] int byte_of(const std::string& symbol) const { return bytes_.at(symbol); }

 private:
  std::map<std::string, std::uint8_t> bytes_;
};

ByteList sealed(std::uint32_t start, const ByteList& bytes) {
  const std::uint32_t crc = ccitt(start, bytes);
  return bytes + ByteList{static_cast<std::uint8_t>(crc >> 8), static_cast<std::uint8_t>(crc)};
}

TEST(MotionnetWire, FramesAreAsSpecifiedAndBalancedForEveryByte) {
  ASSERT_EQ(ccitt(0xFFFF, hex("31 32 33 34 35 36 37 38 39")), 0x29B1);
  CentreRig rig(node_at(21, "input_ports = 1\nclock_error_ppm = 0"));
  rig.job(0x1215);
  SymbolTable symbols;
  std::array<int, 2> balance{};
  for (std::uint32_t value = 0; value < 256; ++value) {
    const auto byte = static_cast<std::uint8_t>(value);
    rig.set("node21.in0", byte);
    rig.outpw(0x154, value << 8);
    rig.outpw(0x156, value << 8 | 0x20);
    // The centre takes 2 us to come to node 21, and has been told to stop before its next visit.
    rig.outpw(0, 0x3000);
    auto frames = frames_on_the_wire(rig, 11us);
    rig.outpw(0, 0x3100);
    rig.run(1us);
    ASSERT_EQ(frames.size(), 2);
    EXPECT_THAT(frames[0], testing::StartsWith("10"
                                               "00111110"
                                               "0001"));
    EXPECT_THAT(frames[1], testing::StartsWith("10"
                                               "00111110"
                                               "0100"));
    symbols.learn(frames[0], sealed(0xFF00, {0x80 + 21, byte, 0x20, byte}));
    symbols.learn(frames[1], sealed(0xFF80 + 21, {byte}));
    for (const std::size_t sender : {0U, 1U}) {
      EXPECT_THAT(frames[sender], testing::EndsWith("01"));
      EXPECT_THAT(frames[sender].substr(10),
                  testing::Not(testing::ContainsRegex("000000|111111|0011111")));
      for (const char bit : frames[sender])
        ASSERT_LE(std::abs(balance[sender] += bit == '1' ? 1 : -1), 5);
    }
  }
  // D21.5, D10.2, both forms of D0.0, and the other form of 7 in D17.7.
  for (const auto& [symbol, byte] : {std::pair{"1010101010", 0xB5},
                                     {"0101010101", 0x4A},
                                     {"1001110100", 0},
                                     {"0110001011", 0},
                                     {"1000110111", 0xF1}}) {
    EXPECT_EQ(symbols.byte_of(symbol), byte);
  }
}

}  // namespace
}  // namespace fieldloom::test
