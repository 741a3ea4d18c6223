// Each codec against a second one that is written here from its specification.
#include <fmt/core.h>
#include <zlib.h>

#include <numeric>

#include "csv.hpp"
#include "fieldloom/232m300.hpp"
#include "fieldloom/board.hpp"
#include "fieldloom/pioc101.hpp"
#include "fieldloom/scu20.hpp"
#include "files/text_file.hpp"
#include "fuzz/scripted_port.hpp"
#include "link/frame.hpp"
#include "link/lbp16.hpp"
#include "properties/property.hpp"
#include "support/frames.hpp"

namespace fieldloom::test {
namespace {

constexpr std::string_view kFrameMarks = "\xA7\xB9\xD8";

ByteList link_frame(ByteList body) {
  const auto crc = ::crc32(0, body.data(), static_cast<uInt>(body.size()));
  for (int i = 0; i < 4; ++i) body.push_back(static_cast<std::uint8_t>(crc >> (8 * i)));
  ByteList frame{0xA7};
  for (const std::uint8_t byte : body) {
    const bool is_mark = kFrameMarks.find(static_cast<char>(byte)) != std::string_view::npos;
    if (is_mark) frame.push_back(0xB9);
    frame.push_back(is_mark ? byte ^ 0x20 : byte);
  }
  return frame + ByteList{0xD8};
}

std::vector<ByteList> bodies_in(const ByteList& stream) {
  detail::FrameDecoder decoder;
  std::vector<ByteList> bodies;
  for (const std::uint8_t byte : stream) {
    if (decoder.push(byte) != detail::FrameDecoder::Event::frame) continue;
    bodies.push_back(ByteList{decoder.sequence()} +
                     ByteList(decoder.payload().begin(), decoder.payload().end()));
  }
  return bodies;
}

void flip_a_bit(ByteList& bytes) {
  const auto bit = static_cast<std::uint8_t>(1 << any_int(0, 7));
  bytes.at(any_index(bytes.size())) ^= bit;
}

RC_GTEST_PROP(LinkFrames, AreAsSpecifiedAndFoundAfterAnyNoise, ()) {
  const ByteList body = any_bytes(1, 100, kFrameMarks);
  detail::FrameEncoder encoder;
  const auto sent = encoder.encode(body[0], std::span(body).subspan(1));
  RC_ASSERT(ByteList(sent.begin(), sent.end()) == link_frame(body));
  RC_ASSERT(bodies_in(any_bytes(0, 20, kFrameMarks) + link_frame(body)) ==
            std::vector<ByteList>{body});
}

RC_GTEST_PROP(LinkFrames, AreDroppedAfterAFlippedBitOrALostByte, (bool flip)) {
  ByteList frame = link_frame(any_bytes(1, 40, kFrameMarks));
  if (flip) flip_a_bit(frame);
  if (!flip) frame.erase(frame.begin() + any_int(0, static_cast<int>(frame.size()) - 1));
  RC_ASSERT(bodies_in(frame).empty());
}

RC_GTEST_PROP(Lbp16Datagrams, HaveTheirCommandsInOrderAndAKnownReplySize, ()) {
  Datagram datagram;
  ByteList expected;
  std::size_t reply_size = 0;
  for (int commands = any_int(1, 10); commands > 0; --commands) {
    const auto address = static_cast<std::uint32_t>(4 * any_int(0, 0x3FFF));
    const auto words = static_cast<std::uint8_t>(any_int(0, 30));
    const auto value = static_cast<std::uint32_t>(any_bits());
    if (words == 0) datagram.write(address, value);
    if (words != 0) RC_ASSERT(datagram.read(address, words).offset == reply_size);
    ByteList command = words == 0 ? write_command(address, value) : read_command(address, words);
    command[0] |= 0x80;  // it always asks for the increment
    expected = expected + command;
    reply_size += 4UL * words;
  }
  RC_ASSERT(ByteList(datagram.request().begin(), datagram.request().end()) == expected);
  RC_ASSERT(detail::reply_size_of(expected).value() == reply_size);
  expected.pop_back();
  RC_ASSERT(!detail::reply_size_of(expected).has_value());
}

RC_GTEST_PROP(SmartSerialCrc, IsTheRemainderOfALongDivision, ()) {
  const ByteList bytes = any_bytes(0, 16);
  RC_ASSERT(detail::reflected_crc(0x8C, 0, bytes) == with_crc(bytes).back());
}

RC_GTEST_PROP(Pioc101Frames, CarryAnyPortsAndShowAFlippedBit, (bool ascii)) {
  const int address = any_int(0, 15);
  const ByteList ports = any_bytes(4, 4);
  ByteList reply{static_cast<std::uint8_t>((ascii ? 0xE0 : 0x60) | address)};
  for (const std::uint8_t byte : ports) {
    const std::string digits = fmt::format("{:02X}", byte);
    reply = reply + (ascii ? ByteList(digits.begin(), digits.end()) : ByteList{byte});
  }
  const unsigned all_ones = ascii ? 0x7F : 0xFF;
  reply.push_back(
      static_cast<std::uint8_t>(~std::accumulate(reply.begin(), reply.end(), 0U) & all_ones));

  fuzz::ScriptedPort port;
  Pioc101 chip(port, address, {.baud = ascii ? 19200 : 125000, .patience = {.attempts = 1}});
  port.will_answer(reply);
  const auto read = chip.input(Pioc101::kAllPorts).ports;
  RC_ASSERT((ByteList{*read[3], *read[2], *read[1], *read[0]}) == ports);
  RC_ASSERT(port.written.front() == ((ascii ? 0xD0 : 0x150) | address));
  RC_ASSERT((std::accumulate(port.written.begin(), port.written.end(), 0U) & all_ones) == all_ones);

  flip_a_bit(reply);
  port.will_answer(reply);
  RC_ASSERT_THROWS_AS(chip.input(Pioc101::kAllPorts), DeviceError);
}

RC_GTEST_PROP(Scu20Frames, CarryAnyDataAndShowAFlippedBit, (std::uint8_t address)) {
  const auto frame = [&](const ByteList& head, const ByteList& data) {
    const ByteList all = head + data;
    return all + ByteList{std::accumulate(all.begin(), all.end(), std::uint8_t{}, std::bit_xor())};
  };
  const auto code = static_cast<std::uint8_t>(any_int(0, 0x3F));
  const ByteList out = any_bytes(0, 20), in = any_bytes(0, 20, "\x01\x02");
  ByteList reply = frame({2, address, code}, in);
  fuzz::ScriptedPort port;
  Scu20 chip(port, address);
  port.will_answer(reply);
  RC_ASSERT(chip.call({code, in.size()}, out) == in);
  RC_ASSERT(ByteList(port.written.begin(), port.written.end()) == frame({1, address, code}, out));

  flip_a_bit(reply);
  port.will_answer(reply);
  RC_ASSERT_THROWS_AS(chip.call({code, in.size()}, out), DeviceError);
}

RC_GTEST_PROP(M300Lines, CarryAnyWordAndAnyVoltage, (bool bipolar)) {
  // The manual's control nibbles for the channels 0 to 7 against ground.
  constexpr std::string_view kNibbles = "8C9DAEBF";
  const int word = any_int(0, 0xFFFF), channel = any_int(0, 7), code = any_int(0, 4095);
  fuzz::ScriptedPort port;
  M300 module(port);
  const auto written = [&] { return std::string(port.written.begin(), port.written.end()); };
  port.will_answer(std::string("O\r"));
  module.set_digital(static_cast<std::uint16_t>(word));
  RC_ASSERT(written() == fmt::format("O{:04X}\r", word));

  const std::string command{bipolar ? 'Q' : 'U', kNibbles.at(static_cast<std::size_t>(channel))};
  port.will_answer(fmt::format("{}{:03X}\r", command, code));
  RC_ASSERT(module.volts({.plus = channel, .bipolar = bipolar}) ==
            (bipolar ? (code < 2048 ? code : code - 4096) * 5.0 / 2048 : code * 5.0 / 4096));
  RC_ASSERT(written() == command + '\r');
}

RC_GTEST_PROP(TextFiles, ReadTheSameInEveryEncoding, (bool big_endian)) {
  std::string utf8, utf16 = big_endian ? "\xFE\xFF" : "\xFF\xFE";
  const auto add_unit = [&](int unit) {
    for (const int shift : {0, 8})
      utf16 += static_cast<char>(unit >> (big_endian ? 8 - shift : shift));
  };
  for (int count = any_int(1, 20); count > 0; --count) {
    const int length = any_int(0, 4);
    const int point = std::array{int{'\n'}, any_int(0x20, 0x7E), any_int(0xA0, 0x7FF),
                                 any_int(0x800, 0xD7FF), any_int(0x10000, 0x10FFFF)}
                          .at(static_cast<std::size_t>(length));
    utf8 += static_cast<char>(length <= 1 ? point : 0xF00 >> length | point >> (6 * length - 6));
    for (int i = length - 2; i >= 0; --i) utf8 += static_cast<char>(0x80 | (point >> (6 * i) & 63));
    if (length == 0) add_unit('\r');
    if (length == 4) add_unit(0xD800 + ((point - 0x10000) >> 10));
    add_unit(length == 4 ? 0xDC00 + (point & 0x3FF) : point);
  }
  RC_ASSERT(sim::decode_text(utf16, "f") == utf8);
  RC_ASSERT(sim::decode_text("\xEF\xBB\xBF" + utf8, "f") == utf8);
  RC_ASSERT(detail::printable(utf8).find('\n') == std::string::npos);
}

RC_GTEST_PROP(ForeignText, IsOneHarmlessCellOfCsv, ()) {
  const ByteList bytes = any_bytes(0, 12, "\",=@\n\x1B");
  const std::string text(bytes.begin(), bytes.end());
  std::string shown;
  bool quoted = false;
  char before = 0;
  for (const char letter : cli::csv_text(text)) {
    RC_ASSERT((letter < 0 || letter >= ' ') && (quoted || letter != ','));
    if (letter != '"' || (!quoted && before == '"')) shown += letter;
    quoted = quoted != (letter == '"');
    before = letter;
  }
  const bool is_formula = text.find_first_of("=+-@") == 0;
  RC_ASSERT(!quoted && shown == (is_formula ? "'" : "") + detail::printable(text));
}

// The codecs of the gateware. Each keeps one machine for all its cases.
TEST(EthernetFrames, EchoAnyPayloadAndAreDroppedAfterAFlippedBit) {
  MachineRig rig("version = 1\ngateware = 'rmii_one_7i77'", false);
  sim::EthernetPhy& phy = *world_of(rig.machine).phy();
  EXPECT_TRUE(rc::check([&] {
    const ByteList payload = any_bytes(0, 80, {"\0\xFF", 2});
    ByteList damaged = on_the_wire(echo_frame(payload));
    flip_a_bit(damaged);
    phy.send(damaged);
    phy.send(on_the_wire(echo_frame(payload)));
    rig.run(60us);
    RC_ASSERT(phy.receive().value().frame == padded(echo_frame(payload, true)));
    RC_ASSERT(!phy.receive().has_value());
  }));
}

TEST(MotionnetFrames, CarryAnyPortValue) {
  auto machine = sim::Simulation::from_text(
      "version = 1\ngateware = 'motionnet'\n[[motionnet.node]]\naddress = 21\nloopback = true");
  Board board(machine.link());
  board.arm(10ms);
  EXPECT_TRUE(rc::check([&] {
    const auto value = static_cast<std::uint32_t>(any_int(0, 0xFFFF));
    board.motionnet().node(21).set_ports(value << 16);
    for (int i = 0; i < 2; ++i) {
      RC_ASSERT(static_cast<bool>(board.exchange()));
      machine.run_for(50us);
    }
    RC_ASSERT(board.motionnet().node(21).ports() == (value << 16 | value));
  }));
}

}  // namespace
}  // namespace fieldloom::test
