#pragma once

#include "gateware/design.hpp"
#include "gateware/tools.hpp"

namespace fieldloom::sim {

/// All that goes into a design's shared library. The commands run in the folder that has the files.
struct Recipe {
  static constexpr const char* kLibrary = "gateware.so";

  Recipe(const Design& design, bool traced);

  /// Every file and command, and the tools' versions, as one text.
  [[nodiscard]] std::string inputs() const;
  /// Leaves kLibrary in `folder`, which must be empty. Throws Error, with the tool's own words.
  void build(const std::filesystem::path& folder, Progress& progress) const;

 private:
  void add_rtl(const Design& design);
  void add_harness(const Design& design, bool traced);

  std::vector<SourceFile> files_;
  std::string versions_;
  Command verilate_;
  std::vector<Command> compile_;
  Command link_;
};

}  // namespace fieldloom::sim
