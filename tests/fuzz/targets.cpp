#include "fuzz/targets.hpp"

#include <stdexcept>

#include "fieldloom/error.hpp"
#include "text.hpp"

namespace fieldloom::fuzz {

const std::vector<Target>& targets() {
  static const std::vector<Target> all{kIdrom,          kDescriptors,    kLbpReplies,  kFrames,
                                       kDatagrams,      kPioc101,        kScu20,       kM300,
                                       kDeviceRequests, kRemoteRequests, kMachineFile, kCardFile,
                                       kListing,        kBitstream,      kAddresses,   kPoints};
  return all;
}

bool takes(const Target& target, Bytes input) {
  try {
    target.run(input);
    return true;
  } catch (const Error& error) {
    const std::string text = error.what();
    require(!text.empty() && detail::printable(text) == text, "an error is not plain text");
    return false;
  }
}

void require(bool holds, const char* what) {
  if (!holds) throw std::logic_error(what);
}

}  // namespace fieldloom::fuzz
