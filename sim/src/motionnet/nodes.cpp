#include "motionnet/nodes.hpp"

#include <Vdata_node.h>
#include <Vio_node.h>
#include <Vlone_node.h>
#include <fmt/core.h>

#include "gateware/verilated_context.hpp"
#include "motionnet/data_devices.hpp"
#include "skipping/orbit.hpp"
#include "skipping/triggers.hpp"

namespace fieldloom::sim {
namespace {

const std::array<CounterSpec, 2> kNodeCounters{
    {// The clocks of a 100 us step, which ends at 2,998. A poll copies it, and selects the node.
     {.name = "u_node.phase", .kind = CounterSpec::Kind::steady, .min = 1, .max = 2997},
     // The watchdog's steps. It acts and changes only as a step ends, or when the node is selected.
     {.name = "u_timers.left_q", .kind = CounterSpec::Kind::tally}}};

template <typename Model>
class VerilatedNode : public NodeChip {
 public:
  VerilatedNode(const VerilatedNode&) = delete;
  VerilatedNode& operator=(const VerilatedNode&) = delete;
  ~VerilatedNode() override { context_.retire(); }

 protected:
  VerilatedNode(const NodeSpec& spec, std::uint32_t seed, bool every_clock)
      : context_(seed),
        model_(&context_),
        wants_triggers_(!every_clock),
        chained_(spec.chained),
        straps_((spec.hold_outputs ? 0x400U : 0) | (spec.long_watchdog ? 0x200U : 0) |
                (spec.chained ? 0 : 0x100U | (63U - static_cast<unsigned>(spec.address)) << 2) |
                static_cast<unsigned>(spec.speed)) {}

  /// `others_changed` tells of the inputs that are not in `pins`. Returns whether any but `si` has.
  bool step(NodePins& pins, bool others_changed) {
    const auto straps = static_cast<std::uint16_t>(straps_ | (chained_ && pins.chain_in ? 4U : 0));
    others_changed = others_changed || straps != model_.straps_i ||
                     pins.reset != (model_.rst_i != 0) || pins.brk != (model_.brk_i != 0);
    const bool changed = others_changed || pins.si != model_.si_i;
    model_.straps_i = straps;
    model_.rst_i = pins.reset;
    model_.brk_i = pins.brk;
    model_.si_i = static_cast<std::uint8_t>(pins.si);
    if (triggers_) {
      if (changed) triggers_->settle();
      triggers_->clock();
    } else {
      run_scheduler();
    }
    pins.so = model_.so_o;
    pins.chain_out = model_.dnso_no != 0;
    pins.monitors = 4U * model_.tout_no + 2U * model_.mrer_no + model_.msel_no;
    return others_changed;
  }

  ModelContext context_;
  Model model_;
  std::optional<Triggers> triggers_;

 private:
  /// The first clock always goes this way, because it sets the model up.
  void run_scheduler() {
    model_.clk_i = 0;
    model_.eval();
    model_.clk_i = 1;
    model_.eval();
    if (!std::exchange(wants_triggers_, false)) return;
    triggers_ = Triggers::learn(layout_of<Model>(), state_of(model_),
                                {[this](bool level) { model_.clk_i = level ? 1 : 0; }});
    if (triggers_) triggers_->choose(1);
  }

  bool wants_triggers_;  // until it has tried to learn them
  bool chained_;
  unsigned straps_;
};

/// Every port pin has a pull-up. At first the inputs are at the level that reads 0.
template <typename Model>
class IoNode final : public VerilatedNode<Model> {
  using VerilatedNode<Model>::model_;
  using VerilatedNode<Model>::triggers_;

 public:
  IoNode(const NodeSpec& spec, Signals& signals, std::uint32_t seed, bool every_clock)
      : VerilatedNode<Model>(spec, seed, every_clock),
        loopback_(spec.loopback),
        input_bits_(8 * spec.input_ports),
        state_(
            layout_of<Model>(), state_of(model_), [](std::string_view) { return true; },
            kNodeCounters) {
    orbit_.add(state_);
    // A node in a daisy chain does more than listen.
    if (!every_clock && !spec.chained && !spec.feeds_chain && state_.missing().empty()) {
      recall_.emplace(state_, [this](unsigned si) {
        model_.si_i = static_cast<std::uint8_t>(si);
        triggers_->settle();
        triggers_->clock();
      });
    }
    model_.port_i = model_.soei_i = 0;
    model_.pmd_i = static_cast<std::uint8_t>(spec.input_ports);
    model_.pn_i = ~spec.negative_ports & 0xFU;
    model_.opdsl_i = !spec.open_drain;
    for (int port = 0; port < 4; ++port) {
      if (port >= spec.input_ports) {
        outputs_.emplace_back(8 * port,
                              &signals.add_output(fmt::format("{}.out{}", spec.name, port)));
        outputs_.back().second->set(0xFF);
        driven_.push_back(&signals.add_output(fmt::format("{}.driven{}", spec.name, port)));
      } else if (!loopback_) {
        Signal& input = signals.add_input(fmt::format("{}.in{}", spec.name, port), 0, 0xFF);
        inputs_.push_back(&input);
        input.listen([this, &input, shift = 8 * port] {
          levels_ = (levels_ & ~(0xFFU << shift)) | static_cast<unsigned>(input.get()) << shift;
        });
        input.set((spec.negative_ports >> port & 1U) != 0 ? 0xFF : 0);
      }
    }
  }

  void clock(NodePins& pins) override {
    const unsigned monitors = pins.monitors;
    const bool chain_out = pins.chain_out;
    const bool line_moved = pins.si != model_.si_i;
    const bool others_moved = this->step(pins, std::exchange(model_.port_i, levels_) != levels_);
    pins.soe = model_.soeh_o != 0;
    const std::pair now{model_.port_o | ~model_.port_drive_o, model_.port_drive_o};
    const bool calm = triggers_ && !others_moved && !pins.soe && now == shown_ &&
                      pins.monitors == monitors && pins.chain_out == chain_out;
    pins.listened = calm && model_.msel_no != 0;
    if (calm && pins.still && !line_moved) return orbit_.count_clock();
    orbit_.disturb();
    if (now != shown_) show(now);
  }

  [[nodiscard]] std::int64_t may_sleep() const override { return orbit_.reach(); }
  void wake(std::int64_t missed) override {
    orbit_.catch_up(missed, [this] { triggers_->clock(); });
  }
  Recall* recall() override { return recall_ ? &*recall_ : nullptr; }
  [[nodiscard]] std::vector<Signal*> inputs() const override { return inputs_; }

 private:
  void show(const std::pair<std::uint32_t, std::uint32_t>& now) {
    shown_ = now;
    for (std::size_t i = 0; i < outputs_.size(); ++i) {
      outputs_[i].second->set(now.first >> outputs_[i].first & 0xFF);
      driven_[i]->set(now.second >> outputs_[i].first & 0xFF);
    }
    if (loopback_) levels_ = static_cast<std::uint32_t>(std::uint64_t{now.first} >> input_bits_);
  }

  bool loopback_;
  int input_bits_;
  Snapshot state_;
  Orbit orbit_;
  std::optional<Recall> recall_;
  std::uint32_t levels_ = 0;  // on its ports, for the next clock
  std::vector<Signal*> inputs_;
  std::vector<std::pair<int, Signal*>> outputs_;
  std::vector<Signal*> driven_;
  std::pair<std::uint32_t, std::uint32_t> shown_{~0U, 0};
};

/// Plays the user's logic: it reads a word a clock, and appends a word a clock.
class DataNode final : public VerilatedNode<Vdata_node> {
 public:
  DataNode(const NodeSpec& spec, Signals& signals, std::uint32_t seed, bool every_clock)
      : VerilatedNode(spec, seed, every_clock),
        device_(make_data_device(spec, signals)),
        input_(signals.add_input(spec.name + ".in2", 0, 0xFF)),
        output_(signals.add_output(spec.name + ".out3")),
        stalled_(signals.add_input(spec.name + ".stalled")),
        messages_(signals.add_output(spec.name + ".messages")) {
    model_.status_i = 0;
    model_.capacity_i = device_->capacity();
    model_.model_i = device_->model();
  }

  void clock(NodePins& pins) override {
    constexpr int kClocksPerUs = 30;
    step(pins, true);
    pins.soe = model_.soe_o != 0;
    model_.append_i = model_.replied_i = model_.release_i = 0;
    if (pins.reset) phase_ = Phase::idle;
    if (model_.message_valid_o != 0 && !stalled_.on()) serve();
    if (++clocks_ % kClocksPerUs != 0) return;
    if (model_.stop_o != 0 || pins.reset) device_->stop();
    device_->run_a_microsecond();
    model_.status_i = device_->status() | static_cast<unsigned>(input_.get()) << 16;
    output_.set(model_.port_o);
  }

 private:
  enum class Phase { idle, replying_first, reading, replying };

  void serve() {
    if (phase_ == Phase::idle) {
      appended_ = 0;
      message_.clear();
      model_.message_address_i = 0;
      phase_ = device_->replies_first() ? Phase::replying_first : Phase::reading;
    } else if (phase_ == Phase::reading) {
      message_.push_back(model_.message_word_o);
      model_.message_address_i = message_.size() & 0x7FU;
      if (message_.size() < model_.message_words_o) return;
      messages_.set(messages_.get() + 1);
      reply_.clear();
      device_->handle(message_, reply_);
      model_.release_i = device_->replies_first();
      phase_ = device_->replies_first() ? Phase::idle : Phase::replying;
    } else if (appended_ < reply_.size()) {
      model_.append_i = 1;
      model_.append_word_i = reply_[appended_++];
    } else {
      (phase_ == Phase::replying ? model_.release_i : model_.replied_i) = 1;
      phase_ = phase_ == Phase::replying ? Phase::idle : Phase::reading;
    }
  }

  std::unique_ptr<DataDevice> device_;
  Signal& input_;
  Signal& output_;
  Signal& stalled_;
  Signal& messages_;
  std::vector<std::uint16_t> message_;
  std::vector<std::uint16_t> reply_;
  std::size_t appended_ = 0;
  std::int64_t clocks_ = 0;
  Phase phase_ = Phase::idle;
};

}  // namespace

std::unique_ptr<NodeChip> make_node_chip(const NodeSpec& spec, Signals& signals,
                                         std::uint32_t register_seed, bool every_clock) {
  if (spec.type != NodeSpec::Type::io)
    return std::make_unique<DataNode>(spec, signals, register_seed, every_clock);
  if (spec.feeds_chain)
    return std::make_unique<IoNode<Vio_node>>(spec, signals, register_seed, every_clock);
  return std::make_unique<IoNode<Vlone_node>>(spec, signals, register_seed, every_clock);
}

}  // namespace fieldloom::sim
