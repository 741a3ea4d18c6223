#include "sserial/older_remotes.hpp"

#include <array>
#include <utility>

#include "fail.hpp"

namespace fieldloom::detail {
namespace {

constexpr std::uint16_t kFullScaleAddress = 0x08E8;
constexpr double kAmpsPerUnit = 0.01;

// The bits of the 8I20's two words, from the lowest. An empty name is an unused bit.
constexpr std::array<std::string_view, 16> kAmplifierStatus{
    "current-lim", "brake-on",  "brake-old", "bus-underv", "wd-reset",
    "sw-reset",    "ext-reset", "",          "no-enable",  "pid-on"};
constexpr std::array<std::string_view, 16> kAmplifierFaults{
    "watchdog",  "no-enable", "overtemp",   "",         "overcurrent", "U-current",
    "V-current", "W-current", "bus-underv", "bus-high", "bus-overv",   "module",
    "",          "",          "overrun",    "framingr"};

// The words in its EEPROM, from address 0.
constexpr std::array<std::string_view, 22> kAmplifierSettings{"",
                                                              "nvmaxcurrent",
                                                              "",
                                                              "nvrembaudrate",
                                                              "",
                                                              "nvkqp",
                                                              "nvkqilo",
                                                              "nvkqihi",
                                                              "nvkqil",
                                                              "nvkdp",
                                                              "nvkdilo",
                                                              "nvkdihi",
                                                              "nvkdil",
                                                              "",
                                                              "",
                                                              "",
                                                              "",
                                                              "nvbusundervmin",
                                                              "nvbusundervmax",
                                                              "nvbusoverv",
                                                              "nvbrakeonv",
                                                              "nvbrakeoffv"};

void add_flags(std::vector<Field>& fields, const char* group,
               const std::array<std::string_view, 16>& names) {
  for (const std::string_view name : names) {
    fields.push_back({name.empty() ? "pad" : fmt::format("{}.{}", group, name), "", 1,
                      name.empty() ? Field::Type::pad : Field::Type::boolean});
  }
}

Tables amplifier_tables(LbpChannel& channel) {
  using enum Field::Type;
  using enum Field::Direction;
  const double amps =
      kAmpsPerUnit * static_cast<double>(channel.transfer(LbpCommand::read(kFullScaleAddress, 2)));
  if (amps == 0) fail("its full-scale current, at address 0x{:04X}, is 0", kFullScaleAddress);

  Tables tables;
  tables.process_data = {{"angle", "turn", 16, unsigned_number, output, 0, 1},
                         {"current", "A", 16, signed_number, output, -amps, amps},
                         {"card-temp", "C", 16, unsigned_number, input, 0, 65535},
                         {"bus-voltage", "V", 16, unsigned_number, input, 0, 655.35}};
  add_flags(tables.process_data, "status", kAmplifierStatus);
  add_flags(tables.process_data, "fault", kAmplifierFaults);
  tables.parameters = {{"swrevision", "", 16, unsigned_number, input, 0, 0, 0x0874},
                       {"unitnumber", "", 32, unsigned_number, input, 0, 0, 0x0928}};
  for (std::size_t word = 0; word < kAmplifierSettings.size(); ++word) {
    if (kAmplifierSettings[word].empty()) continue;
    tables.parameters.push_back({std::string(kAmplifierSettings[word]), "", 16,
                                 nonvolatile_unsigned, both, 0, 0,
                                 static_cast<std::uint16_t>(2 * word)});
  }
  return tables;
}

}  // namespace

Tables older_remote_tables(LbpChannel& channel, std::string_view name) {
  using enum Field::Type;
  using enum Field::Direction;
  if (name == "8I20") return amplifier_tables(channel);
  Tables tables;
  tables.process_data = {{"output", "", 24, bits, output},
                         {"input", "", 24, bits, input},
                         {"pad", "", 8, pad, input},
                         {"analog0", "V", 16, unsigned_number, input, 0, 3.3},
                         {"analog1", "V", 16, unsigned_number, input, 0, 3.3}};
  return tables;
}

std::uint32_t older_remote_faults(std::string_view name, const ProcessImage& inputs) noexcept {
  constexpr std::uint32_t kWatchdogFault = 0x01;
  if (name != "8I20") return kWatchdogFault;
  // The 8I20's bits, and the usual one for them: the first three are the same; then over-current,
  // high voltage, low voltage, and communication, which also takes the bits that have no name.
  constexpr std::array<std::pair<std::uint32_t, std::uint32_t>, 4> kUsualBits{
      {{0x08F0, 0x08}, {0x0600, 0x10}, {0x0100, 0x20}, {0xF008, 0x80}}};
  const std::uint32_t own = inputs[1] >> 16;
  std::uint32_t faults = own & 0x07;
  for (const auto& [mask, bit] : kUsualBits) faults |= (own & mask) != 0 ? bit : 0;
  return faults;
}

}  // namespace fieldloom::detail
