#pragma once

#include "sserial/lbp.hpp"
#include "sserial/sslbp.hpp"

namespace fieldloom::detail {

/// Passes LBP commands through a channel of the master that has had a setup start.
class SetupChannel final : public LbpChannel {
 public:
  SetupChannel(Sslbp& master, int channel) : master_(master), channel_(channel) {}

  std::optional<std::uint64_t> attempt(const LbpCommand& command) override;
  std::optional<std::uint64_t> attempt_once(const LbpCommand& command) override;
  [[nodiscard]] std::string trouble() const override;

 private:
  [[nodiscard]] Datagram request_for(const LbpCommand& command) const;
  std::optional<std::uint64_t> reply_to(const LbpCommand& command, bool failed);

  Sslbp& master_;
  int channel_;
  std::uint32_t line_faults_ = 0;
};

}  // namespace fieldloom::detail
