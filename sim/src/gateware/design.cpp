#include "gateware/design.hpp"

#include <fmt/format.h>

#include <fstream>

#include "fail.hpp"
#include "gateware/first_use.hpp"
#include "skipping/part_gateware.hpp"

namespace fieldloom::sim {
namespace {

struct PhyPrefix {
  std::string_view text;
  int width;
};
constexpr std::array<PhyPrefix, 3> kPhyPrefixes{{{"", 0}, {"rmii_", 2}, {"rgmii_", 4}}};

}  // namespace

GatewareMaker Design::prebuilt() const {
  const auto found = gateware_makers().find(name);
  return found == gateware_makers().end() ? nullptr : found->second;
}

Design find_design(std::string_view name, const std::filesystem::path& folder) {
  const std::string lower = detail::lower_case(name);
  if (lower == "icebreaker") return {lower, load_card("one_7i77"), 0, true};
  for (const auto& [prefix, width] : kPhyPrefixes) {
    if (!lower.starts_with(prefix) || !built_in_card_text(lower.substr(prefix.size()))) continue;
    return {lower, load_card(lower.substr(prefix.size())), width};
  }
  if (gateware_makers().contains(lower)) return {lower, std::nullopt};

  const std::filesystem::path path = folder / name;
  if (std::error_code error; name.empty() || (!std::filesystem::exists(path, error) && !error)) {
    detail::fail(
        "unknown gateware '{}': there is no file '{}', and the built-in names are {}, "
        "icebreaker",
        name, path.string(), fmt::join(built_in_cards(), ", "));
  }
  // With a folder in it, it can be no built-in's name.
  return {path.has_parent_path() ? path : "." / path, load_card(name, folder)};
}

Design with_ethernet(const Design& design) {
  if (design.phy_width != 0 || design.on_icebreaker || !design.card) return design;
  // These two are prebuilt as their boards have them.
  if (design.name == "one_7i77") return find_design("rmii_one_7i77");
  if (design.name == "two_7i77") return find_design("rgmii_two_7i77");
  return {design.name + " with Ethernet", design.card, 2};
}

std::unique_ptr<Gateware> make_gateware(const Design& design, const GatewareOptions& options) {
  const bool traced = !options.trace.empty();
  const GatewareMaker maker =
      design.prebuilt() != nullptr ? design.prebuilt() : build_on_first_use(design, traced);
  if (traced && !std::ofstream(options.trace)) {
    detail::fail("cannot write the trace '{}': {}", options.trace, detail::system_error_text());
  }
  std::unique_ptr<Gateware> plain = maker(options);
  if (traced || options.every_clock || !design.card || design.phy_width != 0) return plain;
  return run_by_parts(std::move(plain), *design.card);
}

}  // namespace fieldloom::sim
