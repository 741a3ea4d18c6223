#include "sserial/firmware.hpp"

#include "hostmot2/registers.hpp"
#include "models/serial_channels.hpp"
#include "sserial/direct_channel.hpp"
#include "support/bench.hpp"
#include "support/process.hpp"
#include "support/wire.hpp"

namespace fieldloom::test {
namespace {

constexpr const char* kJumperedCard = "version = 1\n[[card]]\nfield_io.setup_jumper = true\n";
constexpr std::size_t kFlashBlock = 1024;

/// A boot loader's block, an unused one, and `bytes` of firmware.
ByteList firmware_image(std::size_t bytes) {
  ByteList image(kFlashBlock, 0xB0);
  image.resize(2 * kFlashBlock);
  for (std::size_t i = 0; i < bytes; ++i) image.push_back(static_cast<std::uint8_t>(i % 251));
  return image;
}

/// The model's flash, which begins as zeros, after that image.
ByteList flash_after(ByteList image) {
  std::fill_n(image.begin(), kFlashBlock, 0);
  image.resize((image.size() + kFlashBlock - 1) / kFlashBlock * kFlashBlock, 0xFF);
  image.resize(sim::RemoteFlash::kBytes);
  return image;
}

void write_firmware(detail::LbpChannel& channel, const ByteList& image) {
  detail::RemoteFlash flash(channel);
  for (const std::size_t offset : flash.blocks_of(image)) flash.write_block(image, offset);
}

/// The model's flash with no wire before it, so that thousands of updates take no time.
class BareFlash final : public detail::LbpChannel {
 public:
  std::optional<std::uint64_t> attempt(const detail::LbpCommand& command) override {
    if (command.header == 0xEC) selected_ = command.data == 2;
    for (std::size_t i = 0; selected_ && command.has_address() && i < command.data_bytes; ++i) {
      flash.write(static_cast<std::uint16_t>(command.address + i),
                  static_cast<std::uint8_t>(command.data >> (8 * i)));
    }
    if (command.has_address()) return sim::RemoteFlash::read(command.address);
    return command.header == 0xDF ? 0x5A : "7I77"[command.header % 4];
  }
  [[nodiscard]] std::string trouble() const override { return {}; }

  sim::Signals signals;
  sim::RemoteFlash flash{signals.add_output("sum")};

 private:
  bool selected_ = false;
};

/// After `good` commands, either the program ends or one reply is lost.
class BrokenChannel final : public detail::LbpChannel {
 public:
  BrokenChannel(LbpChannel& inner, int good, bool ends) : inner_(inner), good_(good), ends_(ends) {}

  std::optional<std::uint64_t> attempt(const detail::LbpCommand& command) override {
    const auto reply = inner_.attempt(command);
    if (good_-- != 0) return reply;
    if (ends_) throw detail::LinkDown("cut off");
    return std::nullopt;
  }
  [[nodiscard]] std::string trouble() const override { return inner_.trouble(); }

 private:
  LbpChannel& inner_;
  int good_;
  bool ends_;
};

TEST(Firmware, CanBeRunAgainAfterACutAtAnyCommandAndOutlivesAnyLostReply) {
  const ByteList image = firmware_image(kFlashBlock + 100);
  // Two blocks of 16 pieces, each of 11 commands.
  for (int good = 0; good < 2 * 16 * 11; ++good) {
    BareFlash remote;
    BrokenChannel cut(remote, good, true);
    ASSERT_EQ(error_of([&] { write_firmware(cut, image); }), "cut off");
    write_firmware(remote, image);
    ASSERT_EQ(remote.flash.contents(), flash_after(image)) << good;

    BareFlash other;
    BrokenChannel lossy(other, good, false);
    write_firmware(lossy, image);
    ASSERT_EQ(other.flash.contents(), flash_after(image)) << good;
  }
}

TEST(Firmware, ThroughABoardARemoteLeftInItsBootLoaderIsRecovered) {
  auto machine = sim::Simulation::from_text(kJumperedCard);
  const sim::RemoteFlash& flash = world_of(machine).model<sim::SerialChannels>().remote(0).flash();
  const ByteList image = firmware_image(100);
  const auto link = machine.link();
  detail::with_setup_channel(*link, 0, 115'200, [&](detail::LbpChannel& channel) {
    BrokenChannel cut(channel, 20, true);
    EXPECT_EQ(error_of([&] { write_firmware(cut, image); }), "cut off");
  });
  ASSERT_FALSE(flash.is_whole());
  for (const double on : {0, 1}) machine.set("channel0.power", on);

  detail::with_setup_channel(*link, 0, 115'200,
                             [&](detail::LbpChannel& channel) { write_firmware(channel, image); });
  EXPECT_EQ(flash.contents(), flash_after(image));
  EXPECT_TRUE(flash.is_whole());
}

/// Loses the board's first reply to an order that writes a piece, and counts those orders.
class CommitLosingLink final : public LinkWrapper {
 public:
  using LinkWrapper::LinkWrapper;

  LinkResult transact(std::span<const std::uint8_t> request, std::span<std::uint8_t> reply,
                      std::chrono::nanoseconds timeout) noexcept override {
    const LinkResult result = LinkWrapper::transact(request, reply, timeout);
    // The CS word 0x64008007, and then a write of the order to interface 0.
    for (const char order : {'\xFE', '\xFD'}) {
      const ByteList wanted =
          hex("07 80 00 64 81 C2 00 5D") + ByteList{static_cast<std::uint8_t>(order)};
      if (std::search(request.begin(), request.end(), wanted.begin(), wanted.end()) !=
          request.end())
        orders += order == '\xFE' ? 'E' : 'w';
    }
    return orders == "Ew" && !std::exchange(lost_, true) ? LinkResult::timeout : result;
  }

  std::string orders;

 private:
  bool lost_ = false;
};

TEST(Firmware, APieceWhoseOrderTheBoardDidNotConfirmIsErasedBeforeItIsWrittenAgain) {
  auto machine = sim::Simulation::from_text(kJumperedCard);
  CommitLosingLink link(machine.link());
  detail::with_setup_channel(link, 0, 115'200, [](detail::LbpChannel& channel) {
    write_firmware(channel, firmware_image(100));
  });
  EXPECT_EQ(link.orders, "EwE" + std::string(16, 'w'));
}

TEST(Firmware, TheCommandAsksBeforeItErasesAndWorksOnATty) {
  const TemporaryFolder folder;
  const ByteList image = firmware_image(100);
  const std::string file = folder.write("7i77.BIN", {image.begin(), image.end()});
  auto machine = sim::Simulation::from_text(kJumperedCard);
  const sim::RemoteFlash& flash = world_of(machine).model<sim::SerialChannels>().remote(0).flash();
  const auto port = port_to_remote(machine, 0, 115'200);
  const auto run = [&](std::vector<std::string> arguments) {
    const PtyBridge bridge(*port);
    arguments.insert(arguments.end(), {"--tty", bridge.path()});
    return run_cli(arguments);
  };

  const Outcome unanswered = run({"firmware", file});
  EXPECT_EQ(unanswered.code, 1);
  EXPECT_THAT(unanswered.err, HasSubstr("has never met a real card"));
  EXPECT_THAT(unanswered.err, HasSubstr("Type yes to erase it: fieldloom: nothing was erased"));
  EXPECT_EQ(flash.contents(), ByteList(sim::RemoteFlash::kBytes));

  const Outcome agreed = run({"firmware", file, "--yes"});
  EXPECT_EQ(agreed.code, 0) << agreed.err;
  EXPECT_EQ(flash.contents(), flash_after(image));
}

TEST(Firmware, WhatCannotBeFirmwareIsRefusedBeforeAnyLinkIsOpened) {
  const TemporaryFolder folder;
  for (const auto& [file, message] : std::initializer_list<std::pair<std::string, const char*>>{
           {folder.path("none.bin"), "cannot read"},
           {folder.write("notes.txt", "x"), "is not a .BIN file"},
           {folder.write("huge.bin", std::string((1 << 20) + 1, 'x')), "limit of 1 MiB"},
           {folder.write("top.bin", "\xFF\x7E\xAA\x99\x7E"), "bitstream for an FPGA"}}) {
    const Outcome outcome = run_cli({"firmware", file, "--yes", "--tty", folder.path("no-tty")});
    EXPECT_EQ(outcome.code, 1);
    EXPECT_THAT(outcome.err, HasSubstr(message));
  }
}

}  // namespace
}  // namespace fieldloom::test
