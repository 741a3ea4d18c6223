#include "card/card_rtl.hpp"
#include "support/process.hpp"
#include "support/rig.hpp"

#include <nlohmann/json.hpp>

namespace fieldloom::test {
namespace {

/// Four lines.
const std::string kCardHead = "version = 1\nname = 'TEST'\nports = 2\nport_width = 17\n";
/// Three lines.
const std::string kTwoChannels = "[[module]]\ntype = 'sserial'\nchannels = 2\n";

std::string card_error(const std::string& text) {
  return error_of([&] { sim::parse_card(text, "c.toml"); });
}

TEST(CardFile, AMistakeIsNamedWithItsLine) {
  const std::string pins = kTwoChannels + "[pins]\n";
  const std::vector<std::pair<std::string, const char*>> cases{
      {kTwoChannels + "[[module]]\ntype = 'uart'\nbase = 0x5F00",
       ":10: module.base: 'uart' at 0x5F00 to 0x61FF overlaps 'sserial' at 0x5A00 to 0x5FFF"},
      {"[[module]]\ntype = 'uart'\nbase = 0x5800\n" + kTwoChannels,
       ":9: module.type: 'sserial' at"},
      {"[[module]]\ntype = 'uart'\nbase = 0x0A00",
       ":7: module.base: 'uart' at 0x0A00 to 0x0CFF overlaps 'watchdog'"},
      {"[[module]]\ntype = 'led'\nbase = 0x0800",
       ":7: module.base: 'led' at 0x0800 to 0x08FF overlaps the IDROM"},
      {"[[module]]\ntype = 'uart'\nbase = 0xFE00",
       ":7: module.base: 'uart' at 0xFE00 to 0x100FF reaches past"},
      {"[[module]]\ntype = 'motionnet'\nbase = 0x6400",
       ":7: module.base: the base of 'motionnet' must be a multiple of 0x800"},
      {kTwoChannels + "[[module]]\ntype = 'wide_sserial'",
       ":9: module.type: LinuxCNC refuses a card that has both 'sserial' and 'wide_sserial'"},
      {kTwoChannels + kTwoChannels, ":9: module.type: the card already has a module 'sserial'"},
      {"[[module]]\ntype = 'teleporter'", ":6: module.type: there is no module 'teleporter'"},
      {"[[module]]\ntype = 'absent.toml'", ":6: module.type: cannot open 'absent.toml'"},
      {"[[module]]\ntype = 'muxed_encoder'\ninstances = 5",
       ":7: module.instances: expected a multiple of 2"},
      {"[[module]]\ntype = 'sserial'\nchannels = 9",
       ":7: module.channels: expected a whole number from 1 to 8"},
      {"[[module]]\ntype = 'uart'\nchannels = 2", ":7: module.channels: unknown key"},
      {pins + "0 = 'sserial.0.rx2'",
       ":9: pins.0: no module provides 'sserial.0.rx2': this card's 'sserial' has rx0, rx1, tx0"},
      {pins + "0 = 'sserial.1.rx0'", ":9: pins.0: no module provides 'sserial.1.rx0'"},
      {pins + "0 = 'uart.0.rx'",
       ":9: pins.0: no module provides 'uart.0.rx': the card has no 'uart'"},
      {pins + "0 = 'rx0'", ":9: pins.0: expected \"gpio\", or TYPE.UNIT.FUNCTION"},
      {pins + "34 = 'gpio'", ":9: pins.34: this card has the pins 0 to 33"},
      {pins + "3 = 'gpio'\n03 = 'gpio'", ":10: pins.03: pin 3 is given twice"},
      {pins + "9 = 'sserial.0.rx0'\n10 = 'sserial.0.rx0'",
       ":10: pins.10: pin 9 already feeds 'sserial.0.rx0'"},
      {"[[module]]\ntype = 'motionnet'\n[pins]\n0 = 'motionnet.0.in0'",
       ":8: pins.0: 'motionnet' has pins of its own"}};
  for (const auto& [text, message] : cases)
    EXPECT_THAT(card_error(kCardHead + text), HasSubstr(std::string("c.toml") + message));

  EXPECT_THAT(card_error("name = 'X'"), HasSubstr("begin the file with version = 1"));
  EXPECT_THAT(card_error("version = 2"),
              HasSubstr("has format 2, and this Fieldloom reads up to 1"));
  EXPECT_THAT(card_error("version = 1\nname = 'A\");'"), HasSubstr(":2: name: expected 1 to 16"));
  EXPECT_THAT(card_error("version = 1\nname = 'X'\nports = 5\nport_width = 29"),
              HasSubstr(":3: ports: 5 ports of 29 are 145 pins; the limit is 144"));
}

TEST(CardFile, ReadsTheSameInAnyCaseAndEncoding) {
  const auto rtl_of = [](const std::string& text) {
    return sim::card_sources(sim::parse_card(text, "c.toml")).at(0).text;
  };
  const std::string plain = kCardHead + kTwoChannels + "[pins]\n5 = 'sserial.0.tx_enable1'\n";
  // HostMot2's pin function for the second channel's TX enable.
  EXPECT_THAT(rtl_of(plain), HasSubstr("card.pins[5] = {8'd0, 8'hC1, 8'h92}"));

  std::string windows = "\xFF\xFE";
  for (const char each : plain) {
    if (each == '\n') windows.append({'\r', '\0'});
    windows.append({static_cast<char>(std::toupper(each)), '\0'});
  }
  EXPECT_EQ(rtl_of(windows), rtl_of(plain));
  EXPECT_EQ(rtl_of("\xEF\xBB\xBF" + plain), rtl_of(plain));
}

TEST(CardFile, TheWatchdogAndThePortsComeFirstUnlessTheyAreListed) {
  const auto types = [](const std::string& modules) {
    std::vector<std::string> names;
    for (const auto& module : sim::parse_card(kCardHead + modules, "c").modules)
      names.push_back(module.type.name);
    return names;
  };
  EXPECT_THAT(types(kTwoChannels), ElementsAre("watchdog", "ioport", "sserial"));
  EXPECT_THAT(types(kTwoChannels + "[[module]]\ntype = 'watchdog'"),
              ElementsAre("ioport", "sserial", "watchdog"));
}

TEST(CardFile, AUsersModuleIsCheckedAsOursAre) {
  const TemporaryFolder folder;
  static_cast<void>(folder.write("m.sv", "module m; endmodule"));
  const std::string card = folder.write(
      "c.toml", kCardHead + "[[module]]\ntype = 'muxed_encoder'\n[[module]]\ntype = 'm.toml'");
  const std::string good = "top = 'm'\nsources = ['m.sv']\n";
  const std::string pin = "[[pin]]\ndirection = 'input'\n";
  const std::vector<std::pair<std::string, const char*>> cases{
      {good + "tag = 0x04", "c.toml:8: module.type: LinuxCNC refuses a card that has both"},
      {good + "tag = 0x0D", "c.toml:8: module.type: 'muxed_encoder' has the tag 0x0D too"},
      {good + "tag = 0x02", "the tag 0x02 and the name 'watchdog' are the core's own"},
      {"tag = 0xF0\ntop = 'm; $system()'", "m.toml:6: top: expected up to 63 letters"},
      {"tag = 0xF0\ntop = 'm'\nsources = ['-x.sv']", "m.toml:7: sources: expected a file name"},
      {"tag = 0xF0\ntop = 'm'\nsources = ['lost.sv']", "m.toml:7: sources: cannot open"},
      {good + "tag = 0xF0\ncounter = [{register = 'a_q', kind = 'fast'}]",
       "m.toml:8: counter.kind: 'fast' is not one of"},
      {good + "tag = 0xF0\ncounter = [{register = 'a_q', kind = 'steady', min = 5, max = 4}]",
       "m.toml:8: counter.max: expected"},
      {good + "tag = 0xF0\n" + pin + "name = 'a'\nnumber = 1\ncount = 3\n" + pin +
           "name = 'b'\nnumber = 3",
       "m.toml:16: pin.number: the pin 'a' has this number too"}};
  for (const auto& [text, message] : cases) {
    static_cast<void>(
        folder.write("m.toml", "version = 1\nname = 'm'\nbase = 0xC000\nregisters = 1\n" + text));
    EXPECT_THAT(error_of([&] { sim::load_card(card); }), HasSubstr(message));
  }
}

TEST(CardCommand, ShowsThePinTables) {
  const Outcome list = run_cli({"card", "list"});
  EXPECT_THAT(list.out, testing::ContainsRegex("two_7i77 +7I92 +2 x 17  A 7I77 on each port"));

  // The 7I77's DB25 has the second channel's RX on its fifth line.
  const Outcome text = run_cli({"card", "show", "TWO_7i77"});
  EXPECT_THAT(text.out, HasSubstr(" 21     1  in   sserial.0.rx4\n"));
  const auto json = nlohmann::json::parse(run_cli({"card", "show", "one_7i77", "--json"}).out);
  EXPECT_EQ(json["pins"].size(), 34U);
  EXPECT_EQ(json["pins"][4]["function"], "sserial.0.rx1");
  EXPECT_EQ(json["pins"][17]["function"], "gpio");

  const Outcome unknown = run_cli({"card", "show", "nothing"});
  EXPECT_EQ(unknown.code, 1);
  EXPECT_THAT(unknown.err,
              HasSubstr("there is no card 'nothing': give a TOML file, or a built-in"));
}

TEST(CardCommand, WarnsOfANameThatLinuxcncKnowsWithOtherPorts) {
  const TemporaryFolder folder;
  const Outcome outcome =
      run_cli({"card", "show",
               folder.write("c.toml", "version = 1\nname = '7I96S'\nports = 2\nport_width = 17")});
  EXPECT_EQ(outcome.code, 0);
  EXPECT_THAT(outcome.err,
              HasSubstr(":2: name: LinuxCNC refuses a 7I96S that does not have 3 ports of 17"));
}

}  // namespace
}  // namespace fieldloom::test
