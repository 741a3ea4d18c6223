#include "sserial/serial_master.hpp"

#include "fail.hpp"
#include "first_of.hpp"
#include "hostmot2/idrom.hpp"
#include "sserial/older_remotes.hpp"
#include "sserial/setup_channel.hpp"

namespace fieldloom::detail {
namespace {

constexpr int kResetBaud = 2'500'000;

bool has(std::uint32_t mask, int channel) { return (mask >> channel & 1U) != 0; }

}  // namespace

SerialMaster::SerialMaster(const DriverSite& site)
    : Driver(site),
      options_(site.parts.options),
      armed_(site.parts.armed),
      has_extensions_(is_fieldloom(site.parts.info)),
      master_(site.parts.registers, site.module) {}

void SerialMaster::make_safe(Situation situation) {
  if (situation == Situation::armed) send_off();
  // Whatever the master was in the middle of must not reach the pins.
  if (situation == Situation::opening || situation == Situation::in_doubt) reset();
}

void SerialMaster::reset() {
  master_.reset();
  displaced_ = false;
  const bool first = channel_count_ == 0;
  if (first) channel_count_ = master_.channel_count();

  for (int channel = 0; channel < channel_count_; ++channel) {
    const auto& wanted = options_.channels[static_cast<std::size_t>(channel)];
    if (!wanted.enabled) continue;
    if (wanted.baud < 9600 || wanted.baud > 10'000'000) {
      fail("channel {}: the baud rate {} is outside 9600 to 10000000", channel, wanted.baud);
    }
    if (wanted.baud != kResetBaud) master_.set_baud(channel, wanted.baud);
    if (first) used_ |= 1U << channel;
  }
}

std::vector<std::string> SerialMaster::problems() const {
  std::vector<std::string> lines(not_understood_.begin(), not_understood_.end());
  std::erase(lines, "");
  return lines;
}

void SerialMaster::interrupt(Status::Code why) noexcept {
  if (why != Status::Code::in_use) return;
  displaced_ = true;
  for (const auto& remote : remotes_) remote->displace();
}

Remote& SerialMaster::remote(int channel) {
  for (Remote* remote : handles_) {
    if (remote->info().channel == channel) return *remote;
  }
  if (displaced_ && channel_count_ == 0) {
    fail(
        "another program has armed the board, and finding its remotes would stop them: only "
        "encoders and GPIO can be watched");
  }
  if (channel < 0 || channel >= channel_count_) {
    fail("there is no channel {}: the board has {}", channel, channel_count_);
  }
  const auto index = static_cast<std::size_t>(channel);
  if (!options_.channels[index].enabled) fail("channel {} is not enabled", channel);
  if (!not_understood_[index].empty()) fail("{}", not_understood_[index]);
  fail("{}", Status{Status::Code::remote_stopped, channel, absent_[index].value}.message());
}

bool SerialMaster::uses(const PinInfo& pin) const {
  const int number = pin.role & 0x0F;
  return is_serial(pin.tag) && pin.unit == 0 && number != 0 && has(used_, number - 1);
}

// Returns the channels that failed.
std::uint32_t SerialMaster::start(std::uint32_t command, std::uint32_t mask) {
  Datagram modes;
  for (int channel = 0; channel < channel_count_; ++channel) {
    modes.write(master_.address(Sslbp::kCs, channel),
                std::uint32_t{options_.channels[static_cast<std::size_t>(channel)].mode} << 24);
  }
  return master_.run(command | mask, modes);
}

void SerialMaster::discover() {
  if (used_ == 0) return;
  const std::uint32_t failed = start(Sslbp::kSetupStart, used_);
  std::uint32_t strange = 0;
  for (int channel = 0; channel < channel_count_; ++channel) {
    if (!has(used_, channel)) continue;
    const auto index = static_cast<std::size_t>(channel);
    const ChannelRegisters registers = master_.read_channel(channel);
    if (has(failed, channel)) {
      absent_[index] = registers.cs;
      continue;
    }
    try {
      discover_channel(channel, registers.interface);
    } catch (const BoardError&) {
      throw;
    } catch (const Error& error) {
      not_understood_[index] =
          fmt::format("discovery of the remote on channel {} failed: {}", channel, error.what());
      strange |= 1U << channel;
    }
  }
  used_ &= ~(failed | strange);
  if (strange == 0) return;
  // A start turns off whatever an earlier program left on there.
  stop_all();
  start(Sslbp::kStart, strange);
  stop_all();
}

void SerialMaster::discover_channel(int channel, const ProcessImage& identity) {
  SetupChannel setup(master_, channel);
  Identity known{.name = text_of(std::span(identity).subspan(1, 1)),
                 .pointers = identity[2],
                 .mode = options_.channels[static_cast<std::size_t>(channel)].mode,
                 .most_bytes = 4 * master_.interface_registers()};
  if (has_extensions_ && !is_older_remote(known.name))
    known.sizes = sizes_in(setup.transfer(LbpCommand::discover()));
  Tables tables = read_tables(setup, known);
  remotes_.push_back(std::make_unique<RemoteChannel>(
      channel, identity, std::move(tables),
      [this, channel](const auto& job) { run_in_setup(channel, job); }));
  handles_.push_back(remotes_.back().get());
  words_ = std::max(words_, remotes_.back()->words());
  span_ = static_cast<std::size_t>(channel) + 1;
}

void SerialMaster::run_in_setup(int channel, const std::function<void(LbpChannel&)>& job) {
  if (armed_) fail("parameters cannot be read or written while the board is armed");
  if (displaced_) fail("another program has armed the board: disarm it here once that has ended");
  stop_all();
  try {
    if (start(Sslbp::kSetupStart, 1U << channel) != 0) {
      const Cs cs = master_.read_channel(channel).cs;
      fail("{}", Status{Status::Code::remote_stopped, channel, cs.value}.message());
    }
    SetupChannel setup(master_, channel);
    job(setup);
  } catch (const BoardError&) {
    throw;
  } catch (const Error&) {
    static_cast<void>(start_all());
    throw;
  }
  static_cast<void>(start_all());
}

Status SerialMaster::start_all() {
  if (remotes_.empty()) return {};
  stop_all();
  start(Sslbp::kStart, used_);
  std::uint32_t started = 0;
  std::uint32_t strangers = 0;
  for (const auto& remote : remotes_) {
    remote->forget_outputs();
    remote->take_start(master_.read_channel(remote->info().channel));
    (remote->wants_doit() ? started : strangers) |= remote->mask();
  }
  // A remote that is not the one discovered must not be kept alive by chatter.
  if (strangers != 0) master_.run(Sslbp::kStop | strangers);

  const std::uint32_t failed = send_zeros(started);
  Status worst;
  for (const auto& remote : remotes_) {
    remote->doit_sent();
    remote->take_cycle(master_.read_channel(remote->info().channel), (failed & remote->mask()) != 0,
                       true);
    worst = first_of(worst, remote->status());
  }
  return worst;
}

void SerialMaster::send_off() {
  if (remotes_.empty()) return;
  for (const auto& remote : remotes_) remote->forget_outputs();
  master_.wait();
  std::uint32_t running = 0;
  for (const auto& remote : remotes_) running |= remote->wants_doit() ? remote->mask() : 0;
  send_zeros(running);
}

// Returns the channels that failed each time. Every register is written, since a remote may
// transfer more than its fields take, and another program may have left something there.
std::uint32_t SerialMaster::send_zeros(std::uint32_t mask) {
  constexpr int kZeroAttempts = 3;
  const std::array<std::uint32_t, 8> zeros{};
  Datagram outputs;
  for (int i = 0; i < master_.interface_registers(); ++i)
    outputs.write(master_.address(Sslbp::kInterface0 + i), std::span(zeros).first(span_));
  for (int i = 0; i < kZeroAttempts && mask != 0; ++i)
    mask = master_.run(Sslbp::kDoIt | mask, outputs);
  return mask;
}

void SerialMaster::stop_all() { master_.run(Sslbp::kStop); }

void SerialMaster::add_reads(Datagram& datagram, const Cycle& /*cycle*/) noexcept {
  if (remotes_.empty()) return;
  command_ = datagram.read(master_.address(Sslbp::kCommand));
  data_ = datagram.read(master_.address(Sslbp::kData));
  channels_ = datagram.read(master_.address(Sslbp::kCs), span_);
  for (std::size_t i = 0; i < words_; ++i)
    datagram.read(master_.address(Sslbp::kInterface0 + static_cast<int>(i)), span_);
}

// Returns the channels that take part in a DoIt.
std::uint32_t SerialMaster::add_outputs(Datagram& datagram) noexcept {
  for (std::size_t i = 0; i < words_; ++i) {
    std::array<std::uint32_t, 8> words{};
    for (const auto& remote : remotes_) {
      if (armed_) words[static_cast<std::size_t>(remote->info().channel)] = remote->outputs()[i];
    }
    datagram.write(master_.address(Sslbp::kInterface0 + static_cast<int>(i)),
                   std::span(words).first(span_));
  }
  std::uint32_t mask = 0;
  for (const auto& remote : remotes_) mask |= remote->wants_doit() ? remote->mask() : 0;
  return mask;
}

void SerialMaster::add_writes(Datagram& datagram, const Cycle& /*cycle*/) noexcept {
  if (remotes_.empty()) return;
  restart_mask_ = 0;
  for (const auto& remote : remotes_) {
    if (!remote->wants_restart()) continue;
    if (has_extensions_) {
      restart_mask_ |= remote->mask();
    } else {
      remote->take_start({Cs{Cs::kNotReady}, {}});
    }
  }
  doit_mask_ = add_outputs(datagram);
  const std::uint32_t command = master_.address(Sslbp::kCommand);
  if (restart_mask_ != 0) datagram.write(command, Sslbp::kRestart | restart_mask_);
  datagram.write(command, Sslbp::kDoIt | doit_mask_);
}

Status SerialMaster::take_reply(const Datagram& datagram, const Cycle& /*cycle*/) noexcept {
  if (remotes_.empty()) return {};
  const bool busy = datagram.word(command_) != 0;
  Status worst = busy ? Status{Status::Code::cycle_too_short} : Status{};

  for (const auto& remote : remotes_) {
    const auto word = [&](std::size_t reg) {
      return datagram.word(channels_,
                           reg * span_ + static_cast<std::size_t>(remote->info().channel));
    };
    if (!busy) {
      ChannelRegisters registers{Cs{word(0)}};
      for (std::size_t i = 0; i < words_; ++i) registers.interface[i] = word(1 + i);
      remote->take_cycle(registers, (datagram.word(data_) & remote->mask()) != 0, armed_);
      if ((doit_mask_ & remote->mask()) != 0) remote->doit_sent();
    }
    if ((restart_mask_ & remote->mask()) != 0) remote->restart_sent();
    worst = first_of(worst, remote->status());
  }
  return worst;
}

}  // namespace fieldloom::detail
