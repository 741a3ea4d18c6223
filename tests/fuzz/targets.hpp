// What scripts/fuzz runs under libFuzzer, and the test suite replays.
#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "bytes.hpp"

namespace fieldloom::fuzz {

using detail::Bytes;

struct Target {
  const char* name;
  /// Returns, or throws Error to refuse the input. All else is a finding.
  void (*run)(Bytes);
  /// Inputs that it takes.
  std::vector<std::string> (*seeds)();
};

extern const Target kIdrom, kDescriptors, kLbpReplies, kFrames, kDatagrams;
extern const Target kPioc101, kScu20, kM300;
extern const Target kDeviceRequests, kRemoteRequests;
extern const Target kMachineFile, kCardFile, kListing, kBitstream, kAddresses, kPoints;

const std::vector<Target>& targets();
/// False if the target refuses the input, with a message that is safe to print.
bool takes(const Target& target, Bytes input);
/// Throws std::logic_error.
void require(bool holds, const char* what);

inline Bytes bytes_of(const std::string& text) {
  return {reinterpret_cast<const std::uint8_t*>(text.data()), text.size()};
}

/// Takes up to `count` bytes off the front.
inline Bytes take(Bytes& input, std::size_t count) {
  const Bytes front = input.first(std::min(count, input.size()));
  input = input.subspan(front.size());
  return front;
}

inline std::uint32_t take_number(Bytes& input, std::size_t bytes = 1) {
  return static_cast<std::uint32_t>(detail::load_little(take(input, bytes)));
}

}  // namespace fieldloom::fuzz
