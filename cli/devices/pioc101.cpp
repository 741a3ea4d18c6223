#include "fieldloom/pioc101.hpp"

#include "devices/verbs.hpp"

namespace fieldloom::cli {
namespace {

constexpr std::uint32_t kHighestPiocCount = 0xFF'FFFF;

Pioc101Settings pioc_settings(const Call& call) {
  return {call.arguments.baud.value_or(Pioc101Settings().baud), call.arguments.high_speed_poll,
          call.patience()};
}

Pioc101 open_pioc(Call& call) {
  return {call.port(), call.arguments.address.value_or(0), pioc_settings(call)};
}

// An echo that nobody expects looks like the answer to a poll, but not to this.
Pioc101 open_pioc_to_poll(Call& call) {
  Pioc101 device = open_pioc(call);
  device.version();
  return device;
}

/// `names` are in the order of their bits, from `first_bit`.
unsigned parse_parts(const Call& call, const std::vector<std::string_view>& names,
                     unsigned first_bit = 1) {
  unsigned parts = 0;
  for (const std::string& word : call.words)
    parts |= first_bit << parse_choice("a part", word, names);
  return parts;
}

void show_pioc_ports(Call& call, const Pioc101::Ports& ports) {
  for (std::size_t i = 0; i < ports.size(); ++i) {
    if (ports[i]) call.show_bits(fmt::format("port{}", i), *ports[i]);
  }
}

void pioc_init(Call& call) {
  unsigned outputs = 0;
  auto mode = Pioc101::ModeA::counter;
  for (const std::string& word : call.words) {
    const std::size_t choice =
        parse_choice("a word", word, {"0", "1", "2", "3", "counter", "timer", "encoder"});
    if (choice < 4) outputs |= 1U << choice;
    if (choice >= 4) mode = static_cast<Pioc101::ModeA>(choice - 4);
  }
  open_pioc(call).initialise(outputs, mode);
}

void pioc_read(Call& call) {
  const unsigned parts = parse_parts(call, {"0", "1", "2", "3", "a"});
  const auto inputs =
      open_pioc(call).input(parts != 0 ? parts : Pioc101::kAllPorts | Pioc101::kTimerA);
  show_pioc_ports(call, inputs.ports);
  if (inputs.timer_a) call.show("timer_a", *inputs.timer_a);
}

void pioc_write(Call& call) {
  Pioc101::Outputs outputs;
  for (const std::string& word : call.words) {
    const auto [name, value] = split_assignment(word);
    const std::size_t choice =
        parse_choice("a name", name, {"0", "1", "2", "3", "preset", "position"});
    if (choice < 4) {
      outputs.ports[choice] = parse_byte("a port's value", value);
    } else {
      (choice == 4 ? outputs.preset_a : outputs.encoder_start) =
          parse_up_to(name, value, kHighestPiocCount);
    }
  }
  open_pioc(call).output(outputs);
}

void pioc_start(Call& call) {
  const unsigned parts = parse_parts(call, {"0", "1", "2", "3", "a", "b"});
  open_pioc(call).start(parts);
}

void pioc_stop(Call& call) {
  const unsigned timers = parse_parts(call, {"a", "b"}, Pioc101::kTimerA);
  timers == 0 ? open_pioc(call).stop() : open_pioc(call).stop_timers(timers);
}

void pioc_timer_b(Call& call) {
  const auto mode =
      static_cast<Pioc101::ModeB>(parse_choice("the mode", call.words[0], {"counter", "timer"}));
  const std::uint32_t preset = parse_up_to("the preset", call.words[1], kHighestPiocCount);
  open_pioc(call).set_timer_b(mode, preset);
}

void pioc_poll(Call& call) {
  const Pioc101::Events events = open_pioc_to_poll(call).poll();
  call.show("running", events.running);
  call.show("timer_a_ended", events.timer_a_ended);
  call.show("timer_b_ended", events.timer_b_ended);
  show_pioc_ports(call, events.changed);
}

void pioc_watch(Call& call) {
  Pioc101 device = open_pioc_to_poll(call);
  for (call.begin_rows("event,value"); call.wants_rows();) {
    const Pioc101::Events events = device.poll();
    const auto now = call.port().now();
    if (!events.running) throw Error("nothing is running: `start` a timer or a port first");
    if (events.timer_a_ended) call.add_row(now, "timer_a_ended,");
    if (events.timer_b_ended) call.add_row(now, "timer_b_ended,");
    for (std::size_t i = 0; i < events.changed.size(); ++i) {
      if (events.changed[i]) call.add_row(now, fmt::format("port{},{}", i, *events.changed[i]));
    }
  }
}

void pioc_errors(Call& call) {
  Pioc101 device = open_pioc(call);
  const Pioc101::Fault fault = device.read_error();
  call.show("error_code", static_cast<int>(fault));
  call.show("error", Pioc101::describe(fault), Pioc101::describe(fault));
  const Pioc101::LineErrors errors = device.read_line_errors();
  call.show("line_errors", errors.count);
  call.show("overrun", errors.overrun);
  call.show("framing", errors.framing);
}

}  // namespace

const Verbs& pioc101_verbs() {
  static const Verbs kVerbs{
      {"scan", "", "List the addresses that answer", 0, 0,
       [](Call& call) { call.show_addresses(Pioc101::scan(call.port(), pioc_settings(call))); }},
      {"info", "", "Read the version code", 0, 0,
       [](Call& call) {
         call.show_bits("version", static_cast<unsigned>(open_pioc(call).version()));
       }},
      {"init", "[PORT...] [MODE]",
       "These ports are outputs; timer A is a counter, timer or encoder", 0, 5, pioc_init},
      {"read", "[PORT...] [a]", "Read ports and timer A; by default all", 0, 5, pioc_read},
      {"write", "NAME=VALUE...", "Set ports 0 to 3, and timer A's preset and position", 1, 6,
       pioc_write},
      {"start", "[PORT...] [a] [b]", "Start timers, and the sampling of ports", 1, 6, pioc_start},
      {"stop", "[a] [b]", "Stop those timers; by default everything", 0, 2, pioc_stop},
      {"timer-b", "counter|timer PRESET", "Set timer B up; a timer counts 8 us", 2, 2,
       pioc_timer_b},
      {"poll", "", "Read and clear the events", 0, 0, pioc_poll},
      {"watch", "", "Poll, and write the events as CSV", 0, 0, pioc_watch},
      {"errors", "", "Read and clear the error code and the error counter", 0, 0, pioc_errors}};
  return kVerbs;
}

}  // namespace fieldloom::cli
