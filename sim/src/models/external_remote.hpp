#pragma once

#include <chrono>
#include <cstdint>
#include <string>
#include <vector>

#include "link/descriptor.hpp"
#include "models/pty.hpp"
#include "models/serial_cable.hpp"

namespace fieldloom::sim {

struct ExternalSpec {
  bool is_socket = false;
  std::string path;
  int baud = 2'500'000;
  std::chrono::milliseconds timeout{1000};  ///< Wall time.
};

/// A remote that is another program. Each request goes to it whole, as raw bytes, and simulated
/// time stands still until it has answered or its time is up.
class ExternalRemote {
 public:
  /// Connects to the socket, or makes a pseudo-terminal and links it at the path. Throws Error.
  ExternalRemote(Scheduler& scheduler, SerialCable& cable, ExternalSpec spec);
  ExternalRemote(const ExternalRemote&) = delete;
  ExternalRemote& operator=(const ExternalRemote&) = delete;
  ~ExternalRemote() = default;

 private:
  void connect_socket();
  [[nodiscard]] const detail::Descriptor& peer() const { return pty_ ? pty_->master() : socket_; }
  void exchange();
  bool read_available();
  [[nodiscard]] bool request_is_whole() const;
  [[nodiscard]] std::size_t expected_size() const;

  SerialCable& cable_;
  ExternalSpec spec_;
  Timer request_end_;
  detail::Descriptor socket_;
  std::optional<Pty> pty_;
  std::vector<std::uint8_t> request_;
  std::vector<std::uint8_t> reply_;
  // Until discovery, those of an 8I20 or a 7I64, which have none.
  std::size_t process_bytes_ = 8;
  std::size_t output_bytes_ = 0;
};

}  // namespace fieldloom::sim
