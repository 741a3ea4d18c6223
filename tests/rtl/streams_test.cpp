// The link's modules alone, with a reader of any pace. No top of ours is this slow, or this fast.
#include <Vframe_tx.h>
#include <Vlbp16.h>

#include <random>

#include "gateware/verilated_context.hpp"
#include "support/rig.hpp"

namespace fieldloom::test {
namespace {

template <typename Model>
struct BareModule {
  BareModule() {
    pins.rst_i = 1;
    for (int i = 0; i < 12; ++i) tick();
    pins.rst_i = 0;
  }
  ~BareModule() { context.retire(); }

  void tick() {
    pins.eval();
    for (const bool level : {true, false}) {
      pins.clk_i = level;
      pins.eval();
    }
  }

  sim::ModelContext context;
  Model pins{&context};
};

TEST(Streams, TheEngineLosesNoReplyByteToASlowReader) {
  const ByteList request = read_command(0x100, 2) + hex("82 41 22 03");
  for (const unsigned one_in : {1U, 2U, 7U}) {
    std::mt19937 random(one_in);
    BareModule<Vlbp16> engine;
    auto& pins = engine.pins;
    ByteList reply;
    std::size_t sent = 0;
    for (int clock = 0; clock < 2000 && pins.done_o == 0; ++clock) {
      pins.request_valid_i = sent < request.size();
      pins.request_data_i = request[sent % request.size()];
      pins.request_last_i = sent + 1 == request.size();
      pins.reply_ready_i = random() % one_in == 0;
      pins.eval();
      if (pins.request_valid_i != 0 && pins.request_ready_o != 0) ++sent;
      if (pins.reply_valid_o != 0 && pins.reply_ready_i != 0) reply.push_back(pins.reply_data_o);
      // Each byte reads as the low byte of its address.
      const std::uint32_t word =
          pins.read_o != 0 ? (pins.address_o * 4U & 0xFF) * 0x0101'0101 + 0x0302'0100 : 0;
      engine.tick();
      pins.read_data_i = word;
    }
    EXPECT_EQ(to_hex(reply), "00 01 02 03 04 05 06 07 22 23 24 25") << one_in;
  }
}

TEST(Streams, AFrameHasItsCrcAlsoIfTheReaderNeverWaits) {
  BareModule<Vframe_tx> sender;
  auto& pins = sender.pins;
  pins.clear_i = pins.ready_i = 1;
  sender.tick();
  pins.clear_i = 0;
  pins.append_i = 1;
  for (pins.append_data_i = '2'; pins.append_data_i <= '9'; ++pins.append_data_i) sender.tick();
  pins.append_i = 0;
  pins.sequence_i = '1';
  pins.send_i = 1;
  ByteList sent;
  for (int clock = 0; clock < 500; ++clock) {
    sender.tick();
    pins.send_i = 0;
    if (pins.valid_o != 0) sent.push_back(pins.data_o);
  }
  // The check value of CRC-32 is CBF43926.
  EXPECT_EQ(to_hex(sent), "A7 31 32 33 34 35 36 37 38 39 26 39 F4 CB D8");
}

}  // namespace
}  // namespace fieldloom::test
