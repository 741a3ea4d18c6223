// Mesa's Ethernet cards, as LinuxCNC's hm2_eth knows them.
#pragma once

#include <array>
#include <string_view>

namespace fieldloom::sim {

struct MesaCard {
  std::string_view prefix;  ///< hm2_eth takes every name that begins so for this card.
  std::string_view name;    ///< One that mesaflash knows too.
  int ports;
  int port_width;
};

inline constexpr std::array<MesaCard, 7> kMesaCards{{{"7I76E", "7I76E-16", 3, 17},
                                                     {"7I80DB", "7I80DB-16", 4, 17},
                                                     {"7I80HD", "7I80HD-16", 3, 24},
                                                     {"7I92", "7I92", 2, 17},
                                                     {"7I95", "7I95", 2, 29},
                                                     {"7I96", "7I96", 3, 17},
                                                     {"7I97", "7I97", 3, 17}}};

}  // namespace fieldloom::sim
