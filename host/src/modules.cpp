#include "modules.hpp"

#include <fmt/core.h>

#include "hostmot2/idrom.hpp"

namespace fieldloom {
namespace detail {

BoardParts::BoardParts(std::shared_ptr<Link> opened, const BoardOptions& chosen)
    : link(std::move(opened)),
      options(chosen),
      registers(*link),
      info(read_idrom(registers)),
      watchdog(registers, info) {}

const std::vector<ModuleKind>& module_kinds() {
  static const std::vector<ModuleKind> all = [] {
    std::vector<ModuleKind> kinds;
#define FIELDLOOM_MODULE(name) std::ranges::copy(name##_kinds(), std::back_inserter(kinds));
#include "modules.def"
#undef FIELDLOOM_MODULE
    return kinds;
  }();
  return all;
}

const ModuleKind* find_kind(std::uint8_t tag) {
  for (const ModuleKind& kind : module_kinds()) {
    if (kind.driver.tag == tag) return &kind;
  }
  return nullptr;
}

std::optional<int> number_after(std::string_view prefix, std::string_view name) {
  if (!same_name(name.substr(0, prefix.size()), prefix)) return std::nullopt;
  return parse_number<int>(name.substr(prefix.size()));
}

}  // namespace detail

std::string ModuleInfo::name() const {
  const detail::ModuleKind* kind = detail::find_kind(tag);
  return kind != nullptr ? kind->name : fmt::format("tag 0x{:02X}", tag);
}

std::string PinInfo::name() const {
  if (tag == 0) return "GPIO";
  const detail::ModuleKind* kind = detail::find_kind(tag);
  std::string known = kind != nullptr && kind->pin_name != nullptr ? kind->pin_name(*this) : "";
  if (!known.empty()) return known;
  return fmt::format("tag 0x{:02X} unit {} function 0x{:02X}", tag, unit, role);
}

}  // namespace fieldloom
