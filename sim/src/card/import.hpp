#pragma once

#include "card/listing.hpp"

namespace fieldloom::sim {

struct ImportedCard {
  std::string text;  ///< A card file.
  /// A line for each thing that it leaves out or changes. The file has them as comments.
  std::vector<std::string> notes;
};

/// The nearest card that our modules can make. Pins of other modules become GPIO. Throws Error if
/// there is no such card.
ImportedCard import_card(const Listing& listing);

}  // namespace fieldloom::sim
