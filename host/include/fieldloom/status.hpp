#pragma once

#include <cstdint>
#include <string>

namespace fieldloom {

/// The outcome of a cycle. It converts to true if nothing is wrong.
struct [[nodiscard]] Status {
  enum class Code {
    ok,
    link_timeout,
    link_failed,
    watchdog_bite,      ///< Lasts until Board::arm() or Board::disarm().
    cycle_too_short,    ///< The previous smart-serial transfer was still running.
    serial_error,       ///< `bits`: the master's fault bits (CS byte 0).
    remote_fault,       ///< `bits`: the remote's fault bits (CS byte 3).
    remote_stopped,     ///< It failed to start. `bits`: the CS register.
    remote_restarting,  ///< Remote::restart() is under way.
    remote_changed,     ///< Another device answered the restart.
    bad_output,         ///< An output was set to NaN, and was turned off instead.
    quadrature_error,   ///< Lasts until Encoder::clear_error(), as do the next two.
    encoder_overrun,    ///< It may have moved too far between two replies to be followed.
    encoder_mirror,     ///< Encoders `unit` and `unit` + 1 move as one.
    motionnet_stopped,
    node_lost,  ///< Out of the cycle until restored. `bits`: 1 if it has other ports now.
    // Board::exchange() returns none of these.
    node_excluded,
    node_joining,
    not_armed,
    message_unfit,  ///< Empty, or longer than the `bits` words that the node takes.
    message_pending,
    message_not_sent,
    message_refused,
    message_unanswered,   ///< Unless every answer was lost, it has not arrived.
    message_unconfirmed,  ///< It may have arrived.
    /// Another program has armed the board, so this one wrote nothing. Its encoders and GPIO are
    /// still read. It lasts until Board::arm() or Board::disarm() finds the board free.
    in_use,
  };

  Code code = Code::ok;
  int unit = 0;  ///< The channel, the encoder or the node.
  std::uint32_t bits = 0;

  explicit operator bool() const noexcept { return code == Code::ok; }

  /// One line, in words. It allocates, so keep it out of the cyclic path.
  [[nodiscard]] std::string message() const;
};

}  // namespace fieldloom
