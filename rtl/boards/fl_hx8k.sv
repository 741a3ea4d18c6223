// Lattice's iCE40HX8K breakout board, with its link on channel B of an FT2232H.
//
// Parameters:
//   Baud   Of the UART link.
//   Stamp  The build number in the IDROM.
// Reset:  Its own, from configuration until the PLL has locked. The I/O pins are released
//         meanwhile.
// Timing: The core runs at 30 MHz. All inputs are asynchronous.
module fl_hx8k #(
    parameter int Baud = 12_000_000,
    parameter logic [31:0] Stamp = '0
) (
    input  logic        clk_i,   // 12 MHz
    input  wire         rx_i,
    output wire         tx_o,
    inout  wire  [33:0] pin_io,
    output logic [ 3:0] led_o,

    // The Motionnet centre. Its LEDs show MSYN, MERF, MERR and MCRY, from the top.
    input  wire        sia_i,
    input  wire        sib_i,
    output wire        so_o,
    output logic       soe_o,
    output logic [3:0] monitor_o
);

  logic clk, locked;
  logic [1:0] rx, tx, so;
  fl_motionnet_pkg::centre_in_t line;

  fl_ice40_clock #(
      .OnPllPad(1'b0)
  ) u_clock (
      .clk_i,
      .clk_o(clk),
      .locked_o(locked)
  );

  fl_ice40_input u_rx (
      .clk_i(clk),
      .pad_i(rx_i),
      .samples_o(rx)
  );

  fl_ice40_output u_tx (
      .clk_i(clk),
      .levels_i(tx),
      .pad_o(tx_o)
  );

  fl_ice40_input u_sia (
      .clk_i(clk),
      .pad_i(sia_i),
      .samples_o(line.sia)
  );

  fl_ice40_input u_sib (
      .clk_i(clk),
      .pad_i(sib_i),
      .samples_o(line.sib)
  );

  fl_ice40_output u_so (
      .clk_i(clk),
      .levels_i(so),
      .pad_o(so_o)
  );

  logic [12:0] unused_ethernet;
  fl_board_shell #(
      .ClockHz(30_000_000),
      .Baud(Baud),
      .Pads(34),
      .Leds(4),
      .Stamp(Stamp)
  ) u_shell (
      .clk_i(clk),
      .locked_i(locked),
      .rx_i(rx),
      .tx_o(tx),
      .pin_io,
      .led_o,
      .line_i(line),
      .so_o(so),
      .soe_o,
      .monitor_o,
      .phy_i('0),
      .phy_o(unused_ethernet[9:0]),
      .management_o(unused_ethernet[12:10])
  );

endmodule
