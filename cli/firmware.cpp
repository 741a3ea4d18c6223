#include "sserial/firmware.hpp"

#include <poll.h>
#include <unistd.h>

#include <fstream>

#include "commands.hpp"
#include "fail.hpp"
#include "hostmot2/registers.hpp"
#include "link/uart_device.hpp"
#include "sserial/direct_channel.hpp"

namespace fieldloom::cli {
namespace {

using detail::fail;

constexpr std::uintmax_t kLargestFirmware = 1 << 20;
constexpr std::chrono::milliseconds kAnswerTime = std::chrono::minutes(10);

std::vector<std::uint8_t> read_firmware(const std::filesystem::path& path) {
  std::error_code error;
  const std::uintmax_t size = std::filesystem::file_size(path, error);
  if (error) fail("cannot read '{}': {}", path.string(), error.message());
  if (!detail::same_name(path.extension().string(), ".bin"))
    fail("'{}' is not a .BIN file, as a remote's firmware is", path.string());
  if (size > kLargestFirmware) fail("'{}' is over the limit of 1 MiB", path.string());
  std::string bytes(size, '\0');
  if (!std::ifstream(path, std::ios::binary).read(bytes.data(), std::ssize(bytes)))
    fail("cannot read '{}': {}", path.string(), detail::system_error_text());
  // An iCE40's bitstream is a .bin too.
  if (bytes.substr(0, 256).find("\x7E\xAA\x99\x7E") != std::string::npos)
    fail("'{}' is a bitstream for an FPGA: `fieldloom flash` loads those", path.string());
  return {bytes.begin(), bytes.end()};
}

bool user_says_yes() {
  fmt::print(stderr, "Type yes to erase it: ");
  std::string answer;
  pollfd input{STDIN_FILENO, POLLIN, 0};
  char letter = 0;
  while (answer.size() < 8 && ::poll(&input, 1, kAnswerTime.count()) == 1 &&
         ::read(STDIN_FILENO, &letter, 1) == 1 && letter != '\n') {
    if (letter != '\r') answer += letter;
  }
  return detail::same_name(answer, "yes");
}

void write_blocks(detail::RemoteFlash& flash, detail::Bytes image) {
  const std::vector<std::size_t> blocks = flash.blocks_of(image);
  catch_interrupts();
  for (std::size_t done = 0; done < blocks.size(); ++done) {
    if (interrupted()) fail("interrupted");
    fmt::print(stderr, "Block {} of {}\n", done + 1, blocks.size());
    flash.write_block(image, blocks[done]);
  }
}

}  // namespace

int firmware(const Target& target, const FirmwareArguments& arguments) {
  const std::vector<std::uint8_t> image = read_firmware(arguments.file);
  fmt::print(stderr, "This command has never met a real card, only Fieldloom's model of one.\n");
  const int baud = target.baud.value_or(kSetupBaud);
  const std::unique_ptr<Link> link = arguments.tty.empty() ? target.open_link() : nullptr;
  // The board is not held while the user thinks.
  const auto with_flash = [&](const std::function<void(detail::RemoteFlash&)>& job) {
    const auto run = [&](detail::LbpChannel& channel) {
      detail::RemoteFlash flash(channel);
      job(flash);
    };
    if (link) {
      return detail::naming_link(
          target.link, [&] { detail::with_setup_channel(*link, arguments.channel, baud, run); });
    }
    detail::DirectChannel channel(detail::open_tty(arguments.tty, baud));
    run(channel);
  };

  std::string name;
  try {
    with_flash([&](detail::RemoteFlash& flash) {
      name = flash.remote_name();
      if (flash.blocks_of(image).empty())
        fail("'{}' has nothing beyond its first {} bytes", arguments.file, flash.block_bytes());
    });
  } catch (const detail::BoardError&) {
    throw;
  } catch (const Error& error) {
    fail("{}. Nothing was erased. The remote must have been powered up with its setup jumper on",
         error.what());
  }
  fmt::print(stderr,
             "The remote is a {}. Nothing can check that '{}' is meant for it, and a 7I77 has two "
             "remotes of one name.\n",
             name, detail::printable(arguments.file));
  if (!arguments.yes && !user_says_yes()) fail("nothing was erased");

  try {
    with_flash([&](detail::RemoteFlash& flash) {
      if (flash.remote_name() != name) fail("now a {} answers", flash.remote_name());
      write_blocks(flash, image);
    });
  } catch (const Error& error) {
    fail("{}. The firmware may be incomplete: leave the setup jumper on, and run this again",
         error.what());
  }
  fmt::print(
      "Written, but not read back: no way to do that is known. Take the setup jumper off, and "
      "cycle the remote's power.\n");
  return 0;
}

}  // namespace fieldloom::cli
