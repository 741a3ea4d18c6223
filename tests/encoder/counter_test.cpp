#include <fmt/core.h>

#include "support/rig.hpp"

namespace fieldloom::test {
namespace {

constexpr std::uint32_t kError = 1U << 15, kGateHigh = 1U << 14, kLongFilter = 1U << 11;
constexpr std::uint32_t kStepDirection = 1U << 10, kUseMask = 1U << 9, kMaskHigh = 1U << 8;
constexpr std::uint32_t kUseGate = 1U << 7, kJustOnce = 1U << 6, kClear = 1U << 5;
constexpr std::uint32_t kLatch = 1U << 4, kIndexHigh = 1U << 3;
constexpr Time kClock(33'333);
// Each encoder is sampled every eighth clock by default.
constexpr Time kSample = 8 * kClock;

/// A 7I77 whose encoder terminals the test drives.
class EncoderRig : public MachineRig {
 public:
  explicit EncoderRig(const std::string& toml = kCardOnly) : MachineRig(toml) {
    run(10us);
    for (std::uint32_t i = 0; i < 6; ++i) control(i, kError);
  }

  void line(std::uint32_t encoder, char name, bool level) {
    machine.set(fmt::format("card0.enc{}.{}", encoder, name), level ? 1 : 0);
  }

  /// Turns the shaft by `steps`, A leading as it rises. The index is high from index_from up.
  void move(std::uint32_t encoder, int steps, Time each = 1500ns) {
    for (int i = 0; i < std::abs(steps); ++i) {
      const int at = shaft[encoder] += steps > 0 ? 1 : -1;
      line(encoder, 'a', (at & 3) == 1 || (at & 3) == 2);
      line(encoder, 'b', (at & 3) >= 2);
      line(encoder, 'z', at >= index_from && at < index_from + index_width);
      run(each);
    }
  }

  int count(std::uint32_t encoder) { return static_cast<std::int16_t>(read(kCount + 4 * encoder)); }
  int latch(std::uint32_t encoder) {
    return static_cast<std::int16_t>(read(kControl + 4 * encoder) >> 16);
  }
  std::uint32_t control(std::uint32_t encoder) { return read(kControl + 4 * encoder) & 0xFFFF; }
  void control(std::uint32_t encoder, std::uint32_t value) { write(kControl + 4 * encoder, value); }

  std::array<int, 6> shaft{};
  int index_from = 10;
  int index_width = 0;
};

class Encoders : public testing::Test, protected EncoderRig {};

TEST_F(Encoders, ALeadingBCountsUpAndEachPartnerStaysStill) {
  for (std::uint32_t moved = 0; moved < 6; ++moved) {
    move(moved, 9 + static_cast<int>(moved));
    move(moved, -2 - 3 * static_cast<int>(moved));
    for (std::uint32_t i = 0; i < 6; ++i) {
      EXPECT_EQ(count(i), i <= moved ? 7 - 2 * static_cast<int>(i) : 0) << moved << " " << i;
      EXPECT_EQ(control(i) & kError, 0U);
    }
  }
}

TEST_F(Encoders, TheControlRegisterShowsTheLinesAndItsSettings) {
  line(3, 'a', true);
  line(3, 'z', true);
  run(2us);
  control(3, 0x7FFF);
  EXPECT_EQ(control(3), 0x4FF8U | 0b101);
  EXPECT_EQ(control(2), 0U);
}

TEST_F(Encoders, TheCountCarriesTheTimeOfItsLastChange) {
  write(kTimeDivider, 28);
  run(5us);
  const std::uint32_t start = read(kTimestamp);
  run(100us);
  move(1, 1, 300us);
  EXPECT_NEAR(static_cast<double>((read(kCount + 4) >> 16) - start), 101, 1);
  EXPECT_NEAR(static_cast<double>(read(kTimestamp) - start), 402, 1);
}

TEST_F(Encoders, BothDividersDivideByValuePlusTwoOrByOne) {
  int edges = 0;
  fpga.watch(7, [&] { ++edges; });
  const auto clocks_per_toggle = [&] {
    run(10us);
    edges = 0;
    run(100us);
    return 3000.0 / edges;
  };
  EXPECT_EQ(clocks_per_toggle(), 4) << "7.5 MHz is the nearest to 8 MHz";
  for (const auto& [value, clocks] : {std::pair{0U, 2}, {8U, 10}, {0x800U, 1}, {0xFFFU, 1}}) {
    write(kSampleRate, value);
    EXPECT_EQ(clocks_per_toggle(), clocks);

    write(kTimeDivider, value << (value >= 0x800 ? 4 : 0));
    run(10us);
    const std::uint32_t before = read(kTimestamp);
    const Time start = now();
    run(100us);
    const std::uint32_t ticks = (read(kTimestamp) - before) & 0xFFFF;
    EXPECT_NEAR(ticks, 30 * microseconds(now() - start) / clocks, 2);
  }
}

TEST_F(Encoders, TheFiltersNeedThreeAndEightSamples) {
  for (const auto& [bits, samples] : {std::pair{0U, 3}, {kLongFilter, 8}}) {
    control(0, bits | kStepDirection);
    for (int phase = 0; phase < 8; ++phase) {
      for (const int length : {samples - 1, samples}) {
        const int before = count(0);
        line(0, 'a', true);
        run(length * kSample);
        line(0, 'a', false);
        run(20 * kSample + phase * kClock);
        EXPECT_EQ(before - count(0), length == samples ? 1 : 0) << length;
      }
    }
  }
}

TEST_F(Encoders, StepDirectionCountsRisingEdgesOfA) {
  control(4, kStepDirection);
  for (const bool up : {true, true, true, false, true}) {
    line(4, 'b', up);
    line(4, 'a', true);
    run(2us);
    line(4, 'a', false);
    run(2us);
  }
  EXPECT_EQ(count(4), 3);
  EXPECT_EQ(control(4) & kError, 0U);
}

TEST_F(Encoders, OnlyTheChannelWhoseLinesFlipTogetherReports) {
  move(3, 4);
  line(2, 'a', true);
  line(2, 'b', true);
  run(2us);
  for (std::uint32_t i = 0; i < 6; ++i) EXPECT_EQ(control(i) & kError, i == 2 ? kError : 0) << i;
  EXPECT_EQ(count(2), 0);
  control(2, 0);
  EXPECT_EQ(control(2) & kError, kError) << "writing 0 leaves it";
  control(2, kError);
  EXPECT_EQ(control(2) & kError, 0U);
}

TEST_F(Encoders, TheLatchHoldsTheFirstCountInsideTheIndex) {
  control(1, kLatch | kIndexHigh);
  for (const int width : {1, 2, 4}) {
    index_width = width;
    move(1, 20);
    EXPECT_EQ(latch(1), 10) << width;
    move(1, -20);
    EXPECT_EQ(latch(1), 10 + width - 1) << width;
    EXPECT_EQ(count(1), 0);
  }
}

TEST_F(Encoders, ALowIndexLatchesWhereThePulseEnds) {
  index_width = 2;
  control(0, kLatch);
  move(0, 20);
  EXPECT_EQ(latch(0), 12);
}

TEST_F(Encoders, ArmingInsideTheIndexOrChangingItsPolarityIsNoEvent) {
  index_width = 4;
  move(0, 11);
  control(0, kLatch | kJustOnce);
  control(0, kLatch | kJustOnce | kIndexHigh);
  move(0, 2);
  EXPECT_EQ(control(0) & kLatch, kLatch);
}

TEST_F(Encoders, ClearOnIndexEveryTimeOrJustOnce) {
  index_width = 1;
  control(0, kClear | kIndexHigh);
  control(5, kClear | kLatch | kJustOnce | kIndexHigh);
  for (const std::uint32_t encoder : {0U, 5U}) move(encoder, 13);
  EXPECT_EQ(count(0), 3);
  EXPECT_EQ(count(5), 3);
  EXPECT_EQ(latch(0), 0);
  EXPECT_EQ(latch(5), 10) << "the count before the clear";
  EXPECT_EQ(control(5) & 0x70, kJustOnce);

  index_from = 20;
  for (const std::uint32_t encoder : {0U, 5U}) move(encoder, 12);
  EXPECT_EQ(count(0), 5);
  EXPECT_EQ(count(5), 15);
}

TEST_F(Encoders, TheGateNarrowsAWideIndexToOneCountEitherWay) {
  index_from = 9;
  index_width = 4;
  for (const auto& [bits, expected] : {std::pair{kGateHigh, 10}, {0U, 12}}) {
    control(0, kLatch | kIndexHigh | kUseGate | bits);
    move(0, 20);
    EXPECT_EQ(latch(0), expected);
    move(0, -20);
    EXPECT_EQ(latch(0), expected);
  }
}

TEST(EncoderMask, LetsTheIndexThroughAtItsPolarity) {
  for (const bool wanted : {false, true}) {
    EncoderRig rig("version = 1\ngateware = 'eight_channels'\n[[card]]\n");
    rig.index_width = 1;
    rig.control(2, kLatch | kIndexHigh | kUseMask | (wanted ? kMaskHigh : 0));
    for (const bool level : {!wanted, wanted}) {
      rig.machine.set("gpio28.in", level ? 1 : 0);
      rig.move(2, 12);
      rig.move(2, -12);
      EXPECT_EQ(rig.latch(2), level == wanted ? 10 : 0);
    }
  }
}

// docs/encoders.md: with a phase of P clocks, the delay must be from skew to skew + P clocks.
TEST(EncoderSkew, TheWorkingWindowIsAsDocumented) {
  for (int delay = 0; delay <= 20; ++delay) {
    const double delay_ns = (delay + 0.5) * 100 / 3;
    EncoderRig rig(fmt::format("{}encoder_delay_ns = {}", kCardOnly, delay_ns));
    for (const auto& [rate, period] : {std::pair{2U, 4}, {1U, 3}, {0xFFFU, 1}}) {
      for (int skew = 0; skew < 16; ++skew) {
        rig.write(kSampleRate, static_cast<std::uint32_t>(skew) << 28 | rate);
        rig.run(2us);
        const std::array before{rig.count(0), rig.count(1)};
        rig.move(0, 4);
        rig.run(1us);
        const std::array moved{rig.count(0) - before[0], rig.count(1) - before[1]};
        // Whole select cycles later the window comes round again, and between them the pair is
        // swapped.
        const bool straight = (delay - skew + 48) / period % 2 == 0;
        if (delay >= skew && delay < skew + period) {
          ASSERT_TRUE(straight);
        }
        ASSERT_THAT(moved, ElementsAre(straight ? 4 : 0, straight ? 0 : 4))
            << "delay " << delay << " skew " << skew << " period " << period;
      }
    }
  }
}

/// A turning shaft under the settings that LinuxCNC writes: the long filter, and a 10 MHz tick.
class LinuxCncEncoder : public testing::Test, protected EncoderRig {
 protected:
  LinuxCncEncoder() { write(kSampleRate, 1); }

  /// Returns the counts that were missed. The times are exact, and meet every phase of the clock.
  int turn(int steps, double counts_per_second) {
    run(20us);
    control(0, kLongFilter | kError);
    const int before = count(0);
    move(0, steps, sim::from_seconds(1 / counts_per_second));
    run(20us);
    return steps - static_cast<std::int16_t>(count(0) - before);
  }
  bool has_error() { return (control(0) & kError) != 0; }
};

TEST_F(LinuxCncEncoder, CountsOverAMillionASecondEitherWay) {
  for (const double rate : {0.6e6, 0.7e6, 0.8e6, 1e6, 1.15e6}) {
    for (const int steps : {400, -400}) {
      EXPECT_EQ(turn(steps, rate), 0) << rate;
      EXPECT_FALSE(has_error()) << rate;
    }
  }
}

TEST_F(LinuxCncEncoder, NeverMiscountsInSilenceUpToTwelveMillion) {
  int miscounts = 0;
  for (int tens_of_thousands = 115; tens_of_thousands < 1200; tens_of_thousands += 3) {
    const int missed = turn(tens_of_thousands % 2 == 0 ? 80 : -80, 1e4 * tens_of_thousands);
    miscounts += missed != 0 ? 1 : 0;
    EXPECT_TRUE(missed == 0 || has_error()) << tens_of_thousands;
  }
  EXPECT_GT(miscounts, 300) << "the sweep is meant to outrun the filter";
}

TEST_F(LinuxCncEncoder, NoiseOnOneLineIsRiddenOutAndIsNoError) {
  control(0, kLongFilter | kError);
  for (const char noisy : {'a', 'b'}) {
    for (int step = 0; step < 40; ++step) {
      move(0, 1, 100ns * (step % 11));
      // A spike of one sample in every four, which a filter that starts afresh never gets past.
      const bool level = machine.get(fmt::format("card0.enc0.{}", noisy)) != 0;
      for (int spike = 0; spike < 8; ++spike) {
        line(0, noisy, !level);
        run(200ns);
        line(0, noisy, level);
        run(600ns);
      }
      ASSERT_EQ(count(0), shaft[0]);
    }
  }
  EXPECT_FALSE(has_error());
}

TEST(EncoderRate, SixAtOnceLoseNoCount) {
  for (const auto& [rate, counts_per_second] : {std::pair{2U, 2e6}, {0xFFFU, 6e6}}) {
    std::string toml = kCardOnly;
    for (int i = 0; i < 6; ++i) toml += "[[motor]]\n";
    EncoderRig rig(toml);
    rig.write(kSampleRate, rate);
    rig.run(5us);
    const auto name = [](std::uint32_t i, const char* what) {
      return fmt::format("motor{}.{}", i, what);
    };
    const auto offset = [&](std::uint32_t i) {
      return rig.machine.get(name(i, "count")) - rig.count(i);
    };
    std::array<double, 6> before{};
    for (std::uint32_t i = 0; i < 6; ++i) before[i] = offset(i);
    for (std::uint32_t i = 0; i < 6; ++i) {
      rig.machine.set(name(i, "held"), 1);
      rig.machine.set(name(i, "held_speed"),
                      (i < 3 ? 1 : -1) * counts_per_second * (1 + 0.0007 * i) / 4000);
    }
    // Register traffic must not disturb the counting.
    for (const Time end = rig.now() + 4ms; rig.now() < end;) rig.control(1, rig.control(4) & 0);
    for (std::uint32_t i = 0; i < 6; ++i) rig.machine.set(name(i, "held_speed"), 0);
    rig.run(100us);
    for (std::uint32_t i = 0; i < 6; ++i) {
      EXPECT_GE(std::abs(rig.count(i)), counts_per_second * 0.004 - 2);
      EXPECT_EQ(offset(i), before[i]) << i;
      EXPECT_EQ(rig.control(i) & kError, 0U);
    }
  }
}

}  // namespace
}  // namespace fieldloom::test
