// The iCEBreaker: an iCE40UP5K, with its link on channel B of an FT2232H.
//
// Parameters:
//   Baud   Of the UART link.
//   Stamp  The build number in the IDROM.
// Reset:  Its own, from configuration until the PLL has locked. The I/O pins are released
//         meanwhile.
// Timing: The core runs at 30 MHz. All inputs are asynchronous.
module fl_icebreaker #(
    parameter int Baud = 12_000_000,
    parameter logic [31:0] Stamp = '0
) (
    input  logic        clk_i,   // 12 MHz
    input  wire         rx_i,
    output wire         tx_o,
    inout  wire  [23:0] pin_io,
    output logic [ 1:0] led_o    // low is lit
);

  logic clk, locked;
  logic [1:0] rx, tx;
  logic [1:0] leds;
  logic [6:0] unused_line;

  assign led_o = ~leds;

  fl_ice40_clock #(
      .OnPllPad(1'b1)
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

  logic [12:0] unused_ethernet;
  fl_board_shell #(
      .ClockHz(30_000_000),
      .Baud(Baud),
      .Pads(24),
      .Leds(2),
      .Centres(0),
      .Stamp(Stamp)
  ) u_shell (
      .clk_i(clk),
      .locked_i(locked),
      .rx_i(rx),
      .tx_o(tx),
      .pin_io,
      .led_o(leds),
      .line_i('0),
      .so_o(unused_line[1:0]),
      .soe_o(unused_line[2]),
      .monitor_o(unused_line[6:3]),
      .phy_i('0),
      .phy_o(unused_ethernet[9:0]),
      .management_o(unused_ethernet[12:10])
  );

endmodule
