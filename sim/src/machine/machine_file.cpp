#include <filesystem>

#include "files/embedded.hpp"
#include "files/text_file.hpp"
#include "machine/keys.hpp"
#include "machine/machine.hpp"

namespace fieldloom::sim {
namespace {

constexpr std::int64_t kFormatVersion = 2;

const char* usual_gateware(const Section& top) {
  const bool has_nodes = top.has_any("motionnet");
  if (!top.has_any("uart")) return has_nodes ? "motionnet" : "one_7i77";
  const bool more =
      has_nodes || top.has_any("card") || top.has_any("remote") || top.has_any("external");
  return more ? "all" : "uarts_only";
}

void read_machine(Section& top, const std::filesystem::path& folder, Machine& machine) {
  machine.version = top.format_version(kFormatVersion);
  const Name gateware = placed_text(top, "gateware", usual_gateware(top));
  machine.gateware = {at(gateware.place, [&] { return find_design(gateware.value, folder); }),
                      gateware.place};
#define FIELDLOOM_PART(name) machine.parts.push_back(read_##name##_part(top, machine));
#include "machine/parts.def"
#undef FIELDLOOM_PART
}

Machine built_in_machine(const std::string& name) {
  return parse_machine(embedded_text("examples/machines/" + name + ".toml"), "built-in " + name);
}

}  // namespace

Machine parse_machine(std::string_view text, const std::string& file_name) {
  Machine machine;
  Section::read(decode_text(text, file_name), file_name, [&](Section& top) {
    read_machine(top, std::filesystem::path(file_name).parent_path(), machine);
  });
  return machine;
}

Machine load_machine(std::string_view name_or_path) {
  const std::string name = name_or_path.empty() ? "7i77" : detail::lower_case(name_or_path);
  if (name == "7i77" || name == "motionnet64" || name == "all") return built_in_machine(name);
  if (name == "icebreaker") {
    Machine machine = built_in_machine("7i77");
    machine.gateware.value = find_design(name);
    return machine;
  }
  const std::string path(name_or_path);
  if (std::error_code error; !std::filesystem::exists(path, error) && !error) {
    detail::fail(
        "there is no machine '{}': give a TOML file, or a built-in name: 7i77, all, icebreaker, "
        "motionnet64",
        path);
  }
  return parse_machine(read_file(path), path);
}

}  // namespace fieldloom::sim
