// The codes and bits are those of docs/gateware.md.
#include "support/rig.hpp"

namespace fieldloom::test {
namespace {

class WatchdogClaims : public testing::Test, protected MachineRig {
 protected:
  static constexpr std::uint32_t kClaim = 0xA400'0000, kClaimAndPet = 0xA500'0000;
  static constexpr std::uint32_t kBitten = 1, kRefused = 2, kGranted = 4;
  static constexpr std::uint32_t kMillisecond = 30'000;

  WatchdogClaims() : MachineRig(kBare) {}

  /// Returns the status register, as the same datagram sees it.
  std::uint32_t as(std::uint32_t claim, const ByteList& commands = {}) {
    return send_for_words(write_command(kWatchdogPet, claim) + commands +
                          read_command(kWatchdogStatus))
        .back();
  }
  ByteList start_ = write_command(kWatchdogTimer, kMillisecond);
};

TEST_F(WatchdogClaims, WhileItRunsOnlyItsOwnersWritesArrive) {
  EXPECT_EQ(as(kClaim | 1, start_), kGranted);
  EXPECT_EQ(as(kClaim | 0x80'0001,
               write_command(kLeds, 0x8000'0000) + write_command(kWatchdogTimer, 0x8000'0000)),
            kRefused);
  EXPECT_EQ(machine.get("board.leds"), 0);
  EXPECT_EQ(read(kWatchdogTimer), kMillisecond);
  EXPECT_EQ(read(kWatchdogStatus), 0U) << "the verdict ends with its datagram";
  EXPECT_EQ(as(kClaim | 1, write_command(kLeds, 0x8000'0000)), kGranted);
  EXPECT_EQ(machine.get("board.leds"), 1);
}

TEST_F(WatchdogClaims, OnlyTheOwnersPetCountsAndAfterABiteItIsRefusedToo) {
  as(kClaim | 1, start_);
  run(800us);
  EXPECT_EQ(as(kClaimAndPet | 1), kGranted);
  run(800us);
  EXPECT_EQ(as(kClaimAndPet | 2), kRefused);
  EXPECT_EQ(as(kClaim | 1), kGranted);
  run(300us);
  EXPECT_EQ(as(kClaimAndPet | 1), kRefused | kBitten);
  EXPECT_EQ(as(kClaim | 2), kGranted | kBitten);
}

TEST_F(WatchdogClaims, LinuxCncMakesNoClaimIsNeverRefusedAndOwnsWhatItStarts) {
  as(kClaim | 1);
  send(start_);
  EXPECT_EQ(as(kClaim | 1), kRefused);
  write(kLeds, 0x8000'0000);
  EXPECT_EQ(machine.get("board.leds"), 1);
}

}  // namespace
}  // namespace fieldloom::test
