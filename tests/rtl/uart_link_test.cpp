#include <zlib.h>

#include "support/rig.hpp"

namespace fieldloom::test {
namespace {

/// A frame as docs/link.md gives it, with zlib's CRC.
ByteList frame(std::uint8_t sequence, const ByteList& payload) {
  ByteList body = ByteList{sequence} + payload;
  const uLong crc = ::crc32(0, body.data(), static_cast<uInt>(body.size()));
  for (int i = 0; i < 4; ++i) body.push_back(static_cast<std::uint8_t>(crc >> (8 * i)));
  ByteList result{0xA7};
  for (const std::uint8_t byte : body) {
    const bool special = byte == 0xA7 || byte == 0xD8 || byte == 0xB9;
    result = result +
             (special ? ByteList{0xB9, static_cast<std::uint8_t>(byte ^ 0x20)} : ByteList{byte});
  }
  return result + ByteList{0xD8};
}

class UartLink : public testing::Test {
 protected:
  /// Sends the bytes, and returns all that comes back until the line has been quiet for a while.
  ByteList talk(const ByteList& bytes) {
    port_.write(bytes, {});
    machine_.run_for(port_.wire_time(bytes.size()));
    ByteList received;
    std::array<std::uint8_t, 64> chunk{};
    const auto quiet = 30us + static_cast<long>(bytes.size()) * 150ns;
    while (const std::size_t size = port_.read(chunk, port_.now() + quiet).value()) {
      received.insert(received.end(), chunk.begin(), chunk.begin() + static_cast<long>(size));
    }
    return received;
  }
  double leds() { return machine_.get("board.leds"); }

  const ByteList light_ = write_command(kLeds, 0x8000'0000);
  const ByteList count_datagrams_ = hex("01 59 08 00");
  sim::Simulation machine_ = sim::Simulation::from_text("version = 1\ngateware = 'icebreaker'");
  sim::UartPort& port_ = *world_of(machine_).host_uart();
};

TEST_F(UartLink, AnswersARead) {
  EXPECT_EQ(talk(frame(7, read_command(0x100))), frame(7, hex("FE CA AA 55")));
}

TEST_F(UartLink, AcknowledgesAWriteAndAnEmptyFrame) {
  EXPECT_EQ(talk(frame(1, {})), frame(1, {}));
  EXPECT_EQ(talk(frame(2, light_)), frame(2, {}));
  EXPECT_EQ(leds(), 1);
}

TEST_F(UartLink, CarriesItsOwnMarkersAsData) {
  for (const std::uint8_t sequence : hex("A7 D8 B9")) {
    EXPECT_EQ(talk(frame(sequence, hex("01 D2 10 00 A7 D8 B9 87 01 52 10 00"))),
              frame(sequence, hex("A7 D8 B9 87")));
  }
}

TEST_F(UartLink, ARepeatIsAnsweredAgainAndNotRunAgain) {
  EXPECT_EQ(talk(frame(1, count_datagrams_)), frame(1, hex("01 00")));
  EXPECT_EQ(talk(frame(1, count_datagrams_)), frame(1, hex("01 00")));
  EXPECT_EQ(talk(frame(2, count_datagrams_)), frame(2, hex("02 00")));
}

TEST_F(UartLink, NoFrameWithOneFlippedBitOrOneLostByteRuns) {
  const ByteList good = frame(1, light_);
  for (std::size_t i = 0; i < good.size(); ++i) {
    for (int bit = 0; bit <= 8; ++bit) {
      ByteList bad = good;
      bad[i] ^= static_cast<std::uint8_t>(1U << bit);
      if (bit == 8) bad.erase(bad.begin() + static_cast<long>(i));
      EXPECT_EQ(talk(bad), ByteList{}) << "byte " << i << " bit " << bit;
    }
  }
  EXPECT_EQ(leds(), 0);
  EXPECT_EQ(talk(frame(2, count_datagrams_)), frame(2, hex("01 00")));
}

TEST_F(UartLink, AFrameWithNoEndDoesNotRunLater) {
  ByteList cut = frame(1, light_);
  cut.pop_back();
  talk(cut);
  EXPECT_EQ(talk(frame(2, hex("01 59 0C 00"))), frame(2, hex("01 00")))
      << "it is counted as damaged";
  EXPECT_EQ(leds(), 0);
}

TEST_F(UartLink, AFrameThatComesWhileTheLastStillRunsIsDroppedAndCounted) {
  const ByteList slow_read = hex("01 D1 02 00 19 00") + read_command(0x100);  // waits 25 us
  EXPECT_EQ(talk(frame(1, slow_read) + frame(2, light_)), frame(1, hex("FE CA AA 55")));
  EXPECT_EQ(talk(frame(3, hex("01 59 0C 00"))), frame(3, hex("01 00")));
  EXPECT_EQ(leds(), 0);
}

TEST_F(UartLink, StaleBytesBeforeAFrameDoNoHarm) {
  std::uint8_t sequence = 0;
  for (const char* stale : {"00", "B9", "D8", "A7", "A7 B9", "A7 D8", "A7 01 42", "FF B9 B9"}) {
    ++sequence;
    EXPECT_EQ(talk(hex(stale) + frame(sequence, read_command(0x100))),
              frame(sequence, hex("FE CA AA 55")))
        << stale;
  }
}

TEST_F(UartLink, TakesTheLongestDatagramAndDropsAFrameThatOverflows) {
  ByteList fits;
  while (fits.size() < 1472) fits = fits + write_command(0, 0);
  ByteList too_long = light_ + fits + fits;
  EXPECT_EQ(talk(frame(1, too_long)), ByteList{});
  EXPECT_EQ(leds(), 0);
  EXPECT_EQ(talk(frame(2, fits + light_)), frame(2, {}));
  EXPECT_EQ(leds(), 1);
}

}  // namespace
}  // namespace fieldloom::test
