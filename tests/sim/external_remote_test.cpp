#include <fcntl.h>
#include <poll.h>
#include <sys/socket.h>
#include <sys/un.h>

#include "support/process.hpp"
#include "support/wire.hpp"

namespace fieldloom::test {
namespace {

/// Somebody's firmware, answering from the wire vectors: slowly, and a byte at a time.
std::jthread firmware(detail::Descriptor file) {
  return std::jthread([file = std::move(file)](const std::stop_token& stop) {
    const std::map<std::string, std::string> replies(start_vectors().begin(),
                                                     start_vectors().end());
    ByteList request;
    std::uint8_t byte = 0;
    while (!stop.stop_requested()) {
      if (!file.wait(POLLIN, detail::monotonic_now() + 5ms) || ::read(file.get(), &byte, 1) != 1)
        continue;
      request.push_back(byte);
      const auto reply = replies.find(to_hex(request));
      if (reply == replies.end()) continue;
      request.clear();
      for (const std::uint8_t answer : hex(reply->second)) {
        std::this_thread::sleep_for(2ms);
        EXPECT_EQ(::write(file.get(), &answer, 1), 1);
      }
    }
  });
}

std::string machine_with(const std::string& key, const std::string& path, int timeout_ms = 60'000) {
  return "version = 1\n[[external]]\nchannel = 1\ntimeout_ms = " + std::to_string(timeout_ms) +
         "\n" + key + " = '" + path + "'";
}

void expect_a_working_remote(Rig& rig) {
  ASSERT_EQ(rig.command(0x0902), 0U);
  EXPECT_EQ(rig.read(kInterface0 + 4), 0x12030201U);
  rig.command(0x1002);
  const Time start = rig.now();
  EXPECT_EQ(rig.command(0x1002), 0U);
  // Ten characters, and one in which the end of the request is seen; none of the program's 12 ms.
  EXPECT_NEAR(microseconds(rig.now() - start), 44 + 3, 2);
  EXPECT_EQ(rig.read(kInterface0 + 4), 0x44332211U);
  EXPECT_EQ(rig.cs(1), 0U);
}

TEST(ExternalRemote, AnswersOnAPseudoTerminalWhileTimeStandsStill) {
  const TemporaryFolder folder;
  const std::string path = folder.path("remote");
  {
    MachineRig rig(machine_with("pty", path));
    const auto program = firmware(detail::Descriptor(::open(path.c_str(), O_RDWR | O_NOCTTY)));
    expect_a_working_remote(rig);
    rig.machine.inject({.channel = 1});
    EXPECT_EQ(rig.command(0x1002), 2U) << "line faults apply to it too";
  }
  EXPECT_FALSE(std::filesystem::is_symlink(path));
}

TEST(ExternalRemote, AnswersOnASocketAndIsUnpluggedWhenItsProgramEnds) {
  const TemporaryFolder folder;
  sockaddr_un address{};
  address.sun_family = AF_UNIX;
  folder.path("s").copy(address.sun_path, sizeof address.sun_path - 1);
  const detail::Descriptor listener(::socket(AF_UNIX, SOCK_STREAM, 0));
  ASSERT_EQ(::bind(listener.get(), reinterpret_cast<sockaddr*>(&address), sizeof address), 0);
  ASSERT_EQ(::listen(listener.get(), 1), 0);

  MachineRig rig(machine_with("socket", folder.path("s")));
  {
    const auto program = firmware(detail::Descriptor(::accept(listener.get(), nullptr, nullptr)));
    expect_a_working_remote(rig);
  }
  EXPECT_EQ(rig.command(0x1002), 2U);
  EXPECT_EQ(rig.cs(1), 0x2008U);
}

TEST(ExternalRemote, AnIncompleteRequestNeverReachesTheProgram) {
  const TemporaryFolder folder;
  MachineRig rig(machine_with("pty", folder.path("remote"), 1), false);
  const detail::Descriptor program(::open(folder.path("remote").c_str(), O_RDWR | O_NOCTTY));
  const auto port = port_to_remote(rig.machine, 1, 2'500'000);
  const auto is_passed_on = [&](const char* request) {
    port->write(hex(request), {});
    rig.run(100us);
    return program.wait(POLLIN, detail::monotonic_now() + 50ms);
  };
  for (const char* request : {"FE", "DF", "44 10 00", "E7 FF"})
    EXPECT_FALSE(is_passed_on(request)) << request;
  EXPECT_TRUE(is_passed_on("DF 16"));
}

TEST(ExternalRemote, SilenceEndsAtTheDeadline) {
  const TemporaryFolder folder;
  MachineRig rig(machine_with("pty", folder.path("remote"), 1));
  EXPECT_EQ(rig.command(0x0902), 2U);
  EXPECT_EQ(rig.cs(1), 0xE088U);
}

TEST(ExternalRemote, BadPathsAreRefusedAndNoFileIsReplaced) {
  const TemporaryFolder folder;
  const std::string taken = folder.write("notes", "mine");
  const auto open = [](const std::string& toml) {
    return error_of([&] { sim::Simulation::from_text(toml); });
  };
  EXPECT_THAT(open(machine_with("pty", taken)), HasSubstr(":5: external.pty: cannot link"));
  EXPECT_EQ(contents_of(taken), "mine");
  EXPECT_THAT(open(machine_with("socket", folder.path("none"))),
              HasSubstr("start the remote's program first"));
  EXPECT_THAT(open("version = 1\n[[external]]\nchannel = 0"),
              HasSubstr("give either pty or socket"));
}

}  // namespace
}  // namespace fieldloom::test
