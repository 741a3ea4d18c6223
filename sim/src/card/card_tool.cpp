// fieldloom-card CARD FOLDER: writes a card's SystemVerilog, for the build and for
// scripts/bitstream. FOLDER/card.f lists the sources to compile, and FOLDER/sim.f has the options
// for fl_sim_top.
//
// fieldloom-card --describe FOLDER CLASS: runs describe_model().
#include <fmt/core.h>

#include "card/card_rtl.hpp"
#include "card/describe_model.hpp"
#include "files/text_file.hpp"

int main(int argc, char** argv) {
  using namespace fieldloom::sim;
  try {
    if (argc == 4 && argv[1] == std::string_view("--describe")) {
      describe_model(argv[2], argv[3]);
      return 0;
    }
    if (argc != 3) {
      fmt::print(stderr, "usage: fieldloom-card CARD FOLDER\n");
      return 2;
    }
    const Card card = load_card(argv[1]);
    for (const std::string& warning : card.warnings) fmt::print(stderr, "warning: {}\n", warning);
    const std::filesystem::path folder = argv[2];
    std::filesystem::create_directories(folder);
    std::string list;
    for (const SourceFile& source : card_sources(card)) {
      write_file(folder / source.name, source.text);
      if (is_compiled(source)) list += source.name + '\n';
    }
    write_file(folder / "card.f", list);
    std::string options;
    for (const std::string& option : sim_top_options(card)) options += option + '\n';
    write_file(folder / "sim.f", options);
    return 0;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
  }
}
