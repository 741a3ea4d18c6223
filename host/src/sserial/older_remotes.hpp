// The 8I20 amplifier and the 7I64 have no tables, so a host must know their fields.
#pragma once

#include <string_view>

#include "sserial/discovery.hpp"
#include "sserial/sslbp.hpp"

namespace fieldloom::detail {

inline bool is_older_remote(std::string_view name) { return name == "8I20" || name == "7I64"; }

/// Throws Error if an 8I20 does not give its full-scale current.
Tables older_remote_tables(LbpChannel& channel, std::string_view name);

/// They have no fault byte. This makes one from the inputs of a remote that reports a fault.
std::uint32_t older_remote_faults(std::string_view name, const ProcessImage& inputs) noexcept;

}  // namespace fieldloom::detail
