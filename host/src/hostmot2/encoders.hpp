#pragma once

#include <chrono>
#include <deque>
#include <optional>
#include <vector>

#include "fieldloom/board.hpp"
#include "hostmot2/encoder_counter.hpp"
#include "hostmot2/registers.hpp"

namespace fieldloom::detail {

/// The muxed encoder module; a board may have none.
class Encoders {
 public:
  Encoders(Registers& registers, const BoardInfo& info, const BoardOptions& options);

  [[nodiscard]] int count() const noexcept { return static_cast<int>(counters_.size()); }
  Encoder& at(int index);

  /// Writes the dividers, which another program may have changed.
  void configure();
  /// Starts counting, once the select pin is driven. While it was not, each pair saw the signals of
  /// one encoder, so what was counted then is dropped.
  void resume();
  void suspend() noexcept;
  /// From here until resume() the counters are another program's: nothing is written, and the
  /// timestamps' rate is read from the board.
  void watch() noexcept;
  /// As resume(), for counters that stay another program's.
  void resume_watching();
  [[nodiscard]] bool suspended() const noexcept { return suspended_; }

  void add_reads(Datagram& datagram) noexcept;
  void add_writes(Datagram& datagram) noexcept;
  Status take_reply(const Datagram& datagram, std::chrono::nanoseconds now) noexcept;

 private:
  struct Pair {
    int evidence = 0;
    std::int64_t drift = 0;
  };

  [[nodiscard]] EncoderSample sample(const Datagram& datagram, std::size_t index) const noexcept;
  void count_from_reply(Datagram& datagram);
  void look_for_mirror(std::size_t pair, const EncoderSample& even,
                       const EncoderSample& odd) noexcept;

  Registers& registers_;
  ModuleInfo module_;
  std::deque<EncoderCounter> counters_;
  std::vector<Pair> pairs_;
  std::chrono::nanoseconds settle_time_{};
  std::uint32_t time_divider_ = 0;
  std::uint32_t sample_rate_ = 0;
  bool suspended_ = true;
  bool watching_ = false;

  Datagram::Place counts_, controls_, timestamp_, order_number_place_;
  std::optional<Datagram::Place> time_divider_place_;
  EncoderSample clock_;  // the timing that all counters share
  std::chrono::nanoseconds sampled_at_{};

  // Control words go out with a number, so that after a lost reply the board can say whether they
  // arrived.
  enum class Orders { none, just_sent, unknown };
  Orders orders_ = Orders::none;
  std::uint32_t order_number_ = 0;
};

}  // namespace fieldloom::detail
