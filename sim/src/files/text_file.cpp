#include "files/text_file.hpp"

#include <fcntl.h>
#include <poll.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <fstream>
#include <sstream>

#include "fail.hpp"
#include "link/descriptor.hpp"

namespace fieldloom::sim {
namespace {

using detail::fail;

void append_utf8(std::string& text, std::uint32_t code) {
  const auto add = [&](std::uint32_t byte) { text += static_cast<char>(byte); };
  if (code < 0x80) return add(code);
  const int trailing = 1 + (code >= 0x800 ? 1 : 0) + (code >= 0x1'0000 ? 1 : 0);
  add((0xFF80U >> trailing & 0xFFU) | code >> (6 * trailing));
  for (int i = trailing - 1; i >= 0; --i) add(0x80U | (code >> (6 * i) & 0x3FU));
}

// A lone surrogate comes out as invalid UTF-8, which the caller reports.
std::string from_utf16(std::string_view bytes, bool big_endian, const std::string& file_name) {
  if (bytes.size() % 2 != 0) fail("{}: the file is UTF-16, and is cut short", file_name);
  const auto unit = [&](std::size_t at) -> std::uint32_t {
    const auto first = static_cast<std::uint8_t>(bytes[at]);
    const auto second = static_cast<std::uint8_t>(bytes[at + 1]);
    return big_endian ? first * 256U + second : second * 256U + first;
  };
  std::string text;
  for (std::size_t at = 0; at < bytes.size(); at += 2) {
    std::uint32_t code = unit(at);
    if (code >> 10 == 0x36 && at + 2 < bytes.size() && unit(at + 2) >> 10 == 0x37) {
      at += 2;
      code = 0x1'0000 + ((code & 0x3FFU) << 10 | (unit(at) & 0x3FFU));
    }
    append_utf8(text, code);
  }
  return text;
}

}  // namespace

std::string read_file(const std::string& path) {
  if (path.find('\0') != std::string::npos) fail("cannot open '{}': it has a NUL", path);
  const detail::Descriptor file(::open(path.c_str(), O_RDONLY | O_NONBLOCK | O_CLOEXEC));
  if (!file) fail("cannot open '{}': {}", path, detail::system_error_text());
  const auto deadline = detail::monotonic_now() + std::chrono::seconds(10);
  std::string bytes;
  std::array<char, 16384> chunk{};
  for (;;) {
    if (!file.wait(POLLIN, deadline)) fail("cannot read '{}': nothing came for 10 s", path);
    const ssize_t size = ::read(file.get(), chunk.data(), chunk.size());
    if (size == 0) return bytes;
    if (size < 0 && errno != EAGAIN && errno != EINTR) {
      fail("cannot read '{}': {}", path, detail::system_error_text());
    }
    if (size > 0) bytes.append(chunk.data(), static_cast<std::size_t>(size));
    if (bytes.size() > kMaxTextFileBytes) fail("{}: the file is over the limit of 1 MiB", path);
  }
}

std::string contents_of(const std::string& path) {
  std::ostringstream bytes;
  bytes << std::ifstream(path, std::ios::binary).rdbuf();
  return bytes.str();
}

void write_file(const std::string& path, std::string_view bytes) {
  std::ofstream file(path, std::ios::binary);
  file << bytes;
  file.close();
  if (!file) fail("cannot write '{}': {}", path, detail::system_error_text());
}

std::string decode_text(std::string_view bytes, const std::string& file_name) {
  using namespace std::string_view_literals;
  if (bytes.size() > kMaxTextFileBytes) fail("{}: the file is over the limit of 1 MiB", file_name);
  if (bytes.starts_with("\xFF\xFE\0\0"sv) || bytes.starts_with("\0\0\xFE\xFF"sv)) {
    fail("{}: the file is UTF-32; save it as UTF-8", file_name);
  }
  // With no mark, UTF-16 shows in the NUL beside the first letter.
  const bool big = bytes.starts_with("\xFE\xFF") || (bytes.size() >= 2 && bytes[0] == '\0');
  const bool little = bytes.starts_with("\xFF\xFE") || (bytes.size() >= 2 && bytes[1] == '\0');
  const std::string utf8 = big || little ? from_utf16(bytes, big, file_name) : std::string(bytes);

  std::string_view rest = utf8;
  while (rest.starts_with("\xEF\xBB\xBF")) rest.remove_prefix(3);
  std::string text;
  while (!rest.empty()) {
    const std::size_t length = rest.starts_with("\r\n") ? 2 : detail::utf8_length(rest);
    if (length == 0) {
      fail("{}:{}: the byte 0x{:02X} is not UTF-8; save the file as UTF-8", file_name,
           1 + std::ranges::count(text, '\n'), static_cast<std::uint8_t>(rest[0]));
    }
    text += rest[0] == '\r' ? "\n" : rest.substr(0, length);
    rest.remove_prefix(length);
  }
  return text;
}

}  // namespace fieldloom::sim
