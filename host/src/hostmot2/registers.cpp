#include "hostmot2/registers.hpp"

#include <algorithm>

#include "fail.hpp"

namespace fieldloom::detail {
namespace {

constexpr std::chrono::milliseconds kTimeout{500};
constexpr int kLinkAttempts = 3;
constexpr std::size_t kWordsPerRead = 64;

}  // namespace

bool Registers::send_once(Datagram& datagram) {
  once_ = true;
  try {
    send(datagram);
  } catch (const LinkDown&) {
    once_ = false;
    return false;
  } catch (...) {
    once_ = false;
    throw;
  }
  once_ = false;
  return true;
}

void Registers::send_unguarded(Datagram& datagram) {
  LinkResult result = LinkResult::timeout;
  for (int i = 0; i < (once_ ? 1 : kLinkAttempts); ++i) {
    result = datagram.send(link_, kTimeout);
    if (result == LinkResult::ok) return;
  }
  if (result == LinkResult::failed) {
    throw LinkDown(
        "the link to the board failed: nothing is listening there, or the device has gone");
  }
  throw LinkDown(fmt::format(
      "the board did not answer within {} ms: check its power, its cable and the link's settings",
      (kLinkAttempts * kTimeout).count()));
}

std::vector<std::uint32_t> Registers::read_block(std::uint32_t address, std::size_t words,
                                                 Space space) {
  std::vector<std::uint32_t> result;
  while (result.size() < words) {
    const std::size_t count = std::min(kWordsPerRead, words - result.size());
    Datagram datagram;
    const auto place =
        datagram.read(address + 4 * static_cast<std::uint32_t>(result.size()), count, space);
    send(datagram);
    for (std::size_t i = 0; i < count; ++i) result.push_back(datagram.word(place, i));
  }
  return result;
}

void Registers::write(std::uint32_t address, std::uint32_t value, Space space) {
  Datagram datagram;
  datagram.write(address, value, space);
  send(datagram);
}

}  // namespace fieldloom::detail
