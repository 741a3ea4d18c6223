// A configuration for `scripts/bitstream --config FILE`, and for a flow of your own that builds a
// board's top. With no --config, scripts/bitstream builds the card that boards.txt names.
package fl_board_pkg;

  localparam fl_hm2_pkg::config_t Config = fl_configs_pkg::with_motionnet(
      fl_configs_pkg::with_uarts(fl_configs_pkg::one_7i77(), 2), 1
  );

endpackage
