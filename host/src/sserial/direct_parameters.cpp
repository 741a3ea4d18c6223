#include "sserial/direct_parameters.hpp"

#include "link/uart_device.hpp"
#include "sserial/direct_channel.hpp"
#include "sserial/discovery.hpp"
#include "sserial/older_remotes.hpp"
#include "sserial/parameter_access.hpp"

namespace fieldloom {
namespace detail {
namespace {

class DirectParameters final : public Parameters {
 public:
  explicit DirectParameters(std::shared_ptr<BytePort> port) : channel_(std::move(port)) {
    Identity identity{.name = channel_.read_name()};
    if (!is_older_remote(identity.name)) {
      const std::uint64_t discovery = channel_.transfer(LbpCommand::discover());
      identity.pointers = static_cast<std::uint32_t>(discovery >> 16);
      identity.sizes = sizes_in(discovery);
    }
    parameters_ = read_tables(channel_, identity).parameters;
  }

  [[nodiscard]] std::span<const Field> list() const noexcept override { return parameters_; }

  std::uint64_t get_raw(std::string_view name) override {
    return read_parameter(channel_, find(name));
  }

  void set_raw(std::string_view name, std::uint64_t raw) override {
    check_writable(find(name), raw);
    write_parameter(channel_, find(name), raw);
  }

 private:
  DirectChannel channel_;
  std::vector<Field> parameters_;
};

}  // namespace

std::unique_ptr<Parameters> direct_parameters(std::shared_ptr<BytePort> port) {
  return std::make_unique<DirectParameters>(std::move(port));
}

}  // namespace detail

std::unique_ptr<Parameters> Parameters::open_tty(const std::string& path, int baud) {
  return detail::direct_parameters(detail::open_tty(path, baud));
}

}  // namespace fieldloom
