#include "support/rig.hpp"

namespace fieldloom::test {
namespace {

/// UART 1, at 125,000 baud of a 4 MHz clock: a bit is 8 us.
class DeviceUart : public testing::Test {
 protected:
  static constexpr std::uint32_t kUartData = 0x7004, kCounts = 0x7104, kSetUp = 0x7204;
  static constexpr std::uint32_t kRate = 0x8'0000, kBits8 = 1 << 20, kBits9 = 2 << 20;
  static constexpr std::uint32_t kEven = 1 << 22, kOdd = 3 << 22;
  static constexpr std::uint32_t kParityBad = 1 << 13, kFramingBad = 1 << 14, kOverrun = 1 << 15,
                                 kValid = 1 << 16;
  static constexpr int kRx = 28, kTx = 29, kEnable = 30;

  DeviceUart() {
    rig_.fpga.watch(kTx, [this] { edges_.push_back(microseconds(rig_.now())); });
    rig_.fpga.watch(kEnable, [this] { enables_.push_back(microseconds(rig_.now())); });
  }

  /// The levels in the middle of `count` bits, from the first edge.
  std::string levels(int count) {
    std::string text;
    for (int i = 0; i < count; ++i) {
      const double time = edges_.at(0) + 8 * i + 4;
      text += std::ranges::count_if(edges_, [&](double edge) { return edge < time; }) % 2 == 0
                  ? '1'
                  : '0';
    }
    edges_.clear();
    return text;
  }
  void drive(std::string_view bits, Time bit_time = 8us) {
    for (const char bit : bits) {
      rig_.fpga.drive(kRx, bit == '1');
      rig_.run(bit_time);
    }
  }
  std::uint32_t without_gap() { return rig_.read(kUartData) & ~0x1E00U; }

  MachineRig rig_{"version = 1\ngateware = 'uarts_only'"};
  std::vector<double> edges_;
  std::vector<double> enables_;
};

TEST_F(DeviceUart, SendsAndReceivesEveryFormat) {
  struct Case {
    std::uint32_t format;
    std::uint32_t value;
    std::string bits;
  };
  for (const Case& each : {Case{0, 0x43,
                                "0"
                                "1100001"
                                "1"},
                           {kEven, 0x43,
                            "0"
                            "1100001"
                            "11"},
                           {kOdd, 0x43,
                            "0"
                            "1100001"
                            "01"},
                           {kBits8, 0x86,
                            "0"
                            "01100001"
                            "1"},
                           {kBits8 | kEven, 0x06,
                            "0"
                            "01100000"
                            "01"},
                           {kBits9, 0x101,
                            "0"
                            "100000001"
                            "1"},
                           {kBits9 | kOdd, 0x101,
                            "0"
                            "100000001"
                            "11"}}) {
    rig_.write(kSetUp, kRate | each.format);
    rig_.send(write_command(kUartData, each.value) + write_command(kUartData, each.value));
    rig_.run(300us);
    EXPECT_EQ(levels(2 * static_cast<int>(each.bits.size()) + 1), each.bits + each.bits + "1");
    drive(each.bits);
    EXPECT_EQ(without_gap(), kValid | each.value);
    EXPECT_EQ(rig_.read(kUartData), 0);
  }
}

TEST_F(DeviceUart, TheDriverEnableLeadsTheStartBitAndOutlastsTheStopBit) {
  rig_.write(kSetUp, kRate | kBits8);
  for (int i = 0; i < 2; ++i) rig_.write(kUartData, 0);
  rig_.run(300us);
  ASSERT_EQ(enables_.size(), 2);
  EXPECT_NEAR(edges_.at(0) - enables_[0], 2, 1e-3);
  EXPECT_NEAR(enables_[1] - edges_.at(0), 20 * 8 + 1, 1e-3);
}

TEST_F(DeviceUart, EachErrorIsFlaggedOnItsOwnCharacter) {
  rig_.write(kSetUp, kRate | kBits8 | kEven);
  drive(
      "1"
      "01000000001"
      "010000000101"
      "01000000011" +
      std::string(40, '0') + "11");
  drive("01111", 3us);
  drive(std::string(12, '1'));
  for (const std::uint32_t word : {kParityBad | 1, kFramingBad | 1, 1U, kFramingBad})
    EXPECT_EQ(without_gap(), kValid | word);
  EXPECT_EQ(rig_.read(kUartData), 0) << "a break is one character, and a glitch none";

  for (int i = 0; i < 257; ++i) drive("01100000001");
  EXPECT_EQ(rig_.read(kCounts), 0x0304);
  for (int i = 0; i < 255; ++i) ASSERT_EQ(without_gap(), kValid | 3);
  drive(
      "00010000011"
      "00010000011");
  EXPECT_EQ(without_gap(), kValid | kOverrun | 4);
  EXPECT_EQ(without_gap(), kValid | 4);
}

TEST_F(DeviceUart, TakesAClockThatIsThreePercentOff) {
  rig_.write(kSetUp, kRate | kBits9 | kEven);
  for (const Time bit_time : {7760ns, 8240ns}) {
    drive(
        "1"
        "010101010111"
        "010101010111",
        bit_time);
    for (int i = 0; i < 2; ++i) EXPECT_EQ(without_gap(), kValid | 0x155);
  }
}

TEST_F(DeviceUart, MeasuresAndKeepsGaps) {
  rig_.write(kSetUp, kRate | kBits8);
  drive("10111111111");
  rig_.read(kUartData);
  drive(std::string(20, '1'));
  for (const std::size_t idle : {0U, 0U, 1U, 8U, 9U}) drive(std::string(idle, '1') + "0111111111");
  const double stop_ended = microseconds(rig_.now());
  rig_.write(kUartData, 15 << 9);
  for (const std::uint32_t gap : {15U, 0U, 1U, 8U, 9U})
    EXPECT_EQ(rig_.read(kUartData) >> 9 & 15, gap);
  rig_.run(300us);
  EXPECT_NEAR(edges_.at(0) - stop_ended, 15 * 8, 2);
}

TEST_F(DeviceUart, TheSendFifoHolds255AndSettingUpEmptiesIt) {
  for (std::uint32_t i = 0; i < 260; ++i) rig_.write(kUartData, 0);
  EXPECT_EQ(rig_.read(kCounts), 0xFF00'0000);
  EXPECT_EQ(rig_.read(kCounts - 4), 0);
  rig_.write(kSetUp, kRate);
  rig_.run(300us);
  EXPECT_EQ(rig_.read(kCounts), 0);
  EXPECT_TRUE(edges_.empty());
}

}  // namespace
}  // namespace fieldloom::test
