// Fails to elaborate unless the generated card is, to the bit, the config_t in the macro FL_CONFIG.
module fl_same_card;
  import fl_configs_pkg::*;

  localparam fl_card_pkg::card_t FromFile = fl_board_card_pkg::card_for(0, 0);
  localparam fl_card_pkg::card_t FromConfig = card_of(`FL_CONFIG);

  if (FromFile != FromConfig) begin : g_different
    $error("The card differs from its configuration");
  end

endmodule
