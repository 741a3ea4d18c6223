// The card that a board is built with, if that comes from the config_t of fl_board_pkg. A build from
// a card file has a generated package in place of this one.
package fl_board_card_pkg;

  localparam logic [127:0] Name = 128'("7I92");

  // For a board with this many I/O pins, and Motionnet centres.
  function automatic fl_card_pkg::card_t card_for(input int pads, input int centres);
    return fl_configs_pkg::card_of(fl_configs_pkg::fitted(fl_board_pkg::Config, pads, centres));
  endfunction

endpackage
