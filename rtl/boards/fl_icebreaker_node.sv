// A Motionnet I/O node on the iCEBreaker: port 0 in and port 1 out, both with negative logic, at
// 20 Mbps, with an address from 0 to 31. The outputs turn off 5 ms after the cycle stops.
//
// Parameters:
//   Stamp  Unused. Every top is given its build number.
// Reset:  Its own, from configuration until the PLL has locked. The ports are released meanwhile.
// Timing: The node runs at 30 MHz. All inputs are asynchronous.
module fl_icebreaker_node #(
    parameter logic [31:0] Stamp = '0
) (
    input  logic        clk_i,   // 12 MHz
    input  logic [ 4:0] dn_ni,
    input  logic        brk_ni,  // the button
    input  wire         si_i,
    output wire         so_o,
    output logic        soe_o,
    output logic [ 1:0] led_o,   // low is lit: TOUT, MSEL from the top
    inout  wire  [15:0] port_io
);

  logic clk, locked, unused_mrer, unused_dnso, unused_stamp;

  assign unused_stamp = ^Stamp;

  fl_ice40_clock #(
      .OnPllPad(1'b1)
  ) u_clock (
      .clk_i,
      .clk_o(clk),
      .locked_o(locked)
  );

  fl_ice40_node_shell #(
      .Pads(16)
  ) u_shell (
      .clk_i(clk),
      .locked_i(locked),
      .straps_i({4'b0011, dn_ni, 2'd3}),
      .pmd_i(3'd1),
      .pn_i(4'b0000),
      .opdsl_i(1'b1),
      .brk_i(!brk_ni),
      .si_i,
      .so_o,
      .soe_o,
      .dnso_no(unused_dnso),
      .monitor_no({led_o[1], unused_mrer, led_o[0]}),
      .port_io
  );

endmodule
