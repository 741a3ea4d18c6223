// This is the only place that knows how Verilator names things. If a release of it writes other
// code, the model gets an empty layout, and runs clock by clock. docs/skipping.md lists the
// releases that were tried.
#include "card/describe_model.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <sstream>
#include <vector>

#include "files/text_file.hpp"
#include "text.hpp"

namespace fieldloom::sim {
namespace {

std::string between(const std::string& text, std::string_view before, std::string_view after) {
  const std::size_t start = text.find(before);
  if (start == std::string::npos) return "";
  const std::size_t end = text.find(after, start + before.size());
  return end == std::string::npos ? ""
                                  : text.substr(start + before.size(), end - start - before.size());
}

/// A C++ name as the path in the RTL.
std::string rtl_path(std::string name) {
  constexpr std::array<std::pair<std::string_view, const char*>, 6> kSpellings{{{"__Vdly__", ""},
                                                                                {"__PVT__", ""},
                                                                                {"__BRA__", "["},
                                                                                {"__KET__", "]"},
                                                                                {"__DOT__", "."},
                                                                                {"TOP__", ""}}};
  for (const auto& [coded, plain] : kSpellings) {
    for (std::size_t at = 0; (at = name.find(coded)) != std::string::npos;)
      name.replace(at, coded.size(), plain);
  }
  return name == "TOP" ? "" : name;
}

class ModelReader {
 public:
  ModelReader(std::filesystem::path folder, std::string model)
      : folder_(std::move(folder)), model_(std::move(model)), root_(model_ + "___024root") {
    for (const bool runs_once : {false, true}) {
      for (const std::string& name : sources(runs_once)) code_ += contents_of(folder_ / name);
    }
  }

  [[nodiscard]] std::string includes(bool those_that_run_once) const {
    std::string text;
    for (const std::string& name : sources(those_that_run_once))
      text += fmt::format("#include \"model/{}\"\n", name);
    return text;
  }

  std::string layout() {
    std::istringstream cells(
        between(contents_of(folder_ / (model_ + "__Syms.h")), "// MODULE INSTANCE STATE", "//"));
    for (std::string type, name; cells >> type >> name;)
      add_cell(type, name.substr(0, name.find(';')));
    return fmt::format(R"(#include "gateware/model_layout.hpp"
#pragma GCC diagnostic ignored "-Winvalid-offsetof"
namespace fieldloom::sim {{
template <> std::byte* state_of({0}& model) {{ return reinterpret_cast<std::byte*>(model.rootp->vlSymsp); }}
template <> const ModelLayout& layout_of<{0}>() {{
  using State = {0}__Syms;
{1}  return kLayout;
}}
}}
)",
                       model_, tables());
  }

 private:
  [[nodiscard]] std::vector<std::string> sources(bool those_that_run_once) const {
    std::vector<std::string> names;
    for (const auto& entry : std::filesystem::directory_iterator(folder_)) {
      const std::string name = entry.path().filename();
      const auto has = [&](const char* part) { return name.find(part) != std::string::npos; };
      // Tracing is bound by the file that it writes.
      const bool runs_once = has("__Slow") || has("__Syms") || has("__ConstPool") || has("__Trace");
      if (name.ends_with(".cpp") && runs_once == those_that_run_once) names.push_back(name);
    }
    std::ranges::sort(names);
    return names;
  }

  /// Its header declares a variable as, for example, `SData/*15:0*/ name;`.
  void add_cell(const std::string& type, const std::string& name) {
    cells_ += fmt::format("    {{\"{}\", offsetof(State, {}), sizeof({})}},\n", rtl_path(name),
                          name, type);
    std::istringstream header(contents_of(folder_ / (type + ".h")));
    for (std::string line; std::getline(header, line);) {
      const auto high = detail::parse_number<int>(between(line, "Data/*", ":"));
      const auto low = detail::parse_number<int>(between(line, ":", "*/"));
      const std::string member = between(line, "*/ ", ";");
      if (!high || !low || member.empty() || line.find_first_of("<[") != std::string::npos)
        continue;
      const std::string path = rtl_path(member);
      if (path.find("__V") != std::string::npos) continue;
      members_ += fmt::format(
          "    {{{0}, \"{1}\", offsetof(State, {2}) + offsetof({3}, {4}), sizeof({3}::{4}), {5}, "
          "{6}}},\n",
          cell_count_, path, name, type, member, std::abs(*high - *low) + 1,
          member.starts_with("__Vdly__"));
    }
    ++cell_count_;
  }

  /// The body of the root's function of this name, or nothing.
  [[nodiscard]] std::string body_of(std::string_view function) const {
    const std::string name = fmt::format(" {}___{}(", root_, function);
    for (std::size_t at = 0; (at = code_.find(name, at + 1)) != std::string::npos;) {
      const std::size_t end_of_line = code_.find('\n', at);
      if (code_.compare(end_of_line - 3, 3, ") {") == 0)
        return code_.substr(at, code_.find("\n}\n", at) - at);
    }
    return "";
  }

  /// A function for debugging has a line for each.
  [[nodiscard]] int count_triggers() const {
    const std::string body = body_of("dump_triggers__act");
    int count = 0;
    for (std::size_t at = 0; (at = body.find("trigger index", at + 1)) != std::string::npos;)
      ++count;
    return count;
  }

  [[nodiscard]] std::string tables() const {
    const auto has = [this](const char* function) { return !body_of(function).empty(); };
    // From 5.052 on, the functions of the old names also take the scheduler's own steps.
    const bool is_late = code_.find("bool " + root_ + "___eval_nba(") != std::string::npos;
    const char* find_edges = is_late ? "eval_act" : "eval_triggers__act";
    if (!has(find_edges) || !has("eval_nba") || count_triggers() == 0 || members_.empty())
      return "  static constexpr ModelLayout kLayout;\n";

    const auto function = [](const std::string& body) {
      return "[](void* state) __attribute__((flatten)) { "
             "[[maybe_unused]] auto* root = &static_cast<State*>(state)->TOP; " +
             body + " }";
    };
    std::string settle =
        "*reinterpret_cast<char*>(&root->__VicoTriggered) = 1; " + root_ + "___eval_ico(root);";
    std::string clock = root_ + "___eval_nba(root);";
    if (is_late) {
      settle = root_ + "___eval_ico(root, 1);";
      clock = "const auto due = root->__VnbaTriggered; " + clock + " root->__VnbaTriggered = due;";
    }
    return fmt::format(
        R"(  static constexpr ModelLayout::Cell kCells[] = {{
{0}  }};
  static constexpr ModelLayout::Member kMembers[] = {{
{1}  }};
  static constexpr ModelLayout kLayout{{kCells, kMembers,
    offsetof(State, TOP) + offsetof({2}, __VactTriggered), offsetof(State, TOP) + offsetof({2}, __VnbaTriggered),
    sizeof({2}::__VnbaTriggered), {3},
    {4},
    {5},
    {6}}};
)",
        cells_, members_, root_, count_triggers(), function(has("eval_ico") ? settle : ""),
        function(root_ + "___" + find_edges + "(root);"), function(clock));
  }

  std::filesystem::path folder_;
  std::string model_;
  std::string root_;
  std::string code_;
  std::string cells_;
  std::string members_;
  int cell_count_ = 0;
};

}  // namespace

// Verilator writes some twenty files, and most of the time for each would go on its headers.
void describe_model(const std::filesystem::path& folder, const std::string& model) {
  ModelReader reader(folder / "model", model);
  write_file(folder / "once.inc", reader.includes(true));
  write_file(folder / "often.inc", reader.includes(false) + reader.layout());
}

}  // namespace fieldloom::sim
