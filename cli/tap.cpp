#include "tap.hpp"

#include <fcntl.h>
#include <linux/if_tun.h>
#include <net/if.h>
#include <poll.h>
#include <sys/ioctl.h>

#include <cerrno>

#include "fail.hpp"
#include "usage.hpp"

namespace fieldloom::cli {

Tap::Tap(const std::string& name) {
  if (name.empty() || name.size() >= IFNAMSIZ ||
      name.find_first_of("%/: \t\n") != std::string::npos) {
    throw UsageError(
        fmt::format("--tap '{}': a name has 1 to 15 bytes, with no space, /, : or %", name));
  }
  file_ = detail::Descriptor(::open("/dev/net/tun", O_RDWR | O_NONBLOCK | O_CLOEXEC));
  if (!file_) detail::fail("cannot open /dev/net/tun: {}", detail::system_error_text());
  ifreq request{};
  request.ifr_flags = IFF_TAP | IFF_NO_PI;
  name.copy(request.ifr_name, name.size());
  if (::ioctl(file_.get(), TUNSETIFF, &request) != 0) {
    const char* remedy =
        errno == EPERM ? "; make it first, with `sudo ip tuntap add NAME mode tap user $USER`" : "";
    detail::fail("cannot use '{}' as a TAP device: {}{}", name, detail::system_error_text(),
                 remedy);
  }
}

std::optional<detail::Bytes> Tap::receive() {
  const ssize_t size = ::read(file_.get(), buffer_.data(), buffer_.size());
  if (size > 0) return detail::Bytes(buffer_).first(static_cast<std::size_t>(size));
  if (size < 0 && errno != EAGAIN && errno != EINTR) {
    detail::fail("the TAP device has gone: {}", detail::system_error_text());
  }
  return std::nullopt;
}

void Tap::send(detail::Bytes frame) {
  [[maybe_unused]] const ssize_t written = ::write(file_.get(), frame.data(), frame.size());
}

void Tap::wait(std::chrono::nanoseconds time) const {
  static_cast<void>(file_.wait(POLLIN, detail::monotonic_now() + time));
}

}  // namespace fieldloom::cli
