// A Motionnet I/O node on Lattice's iCE40HX8K breakout board.
//
// Every setting pin has a pull-up. With all of them open it is node 0 at 20 Mbps, with four input
// ports. TUD and BRK are inverted for that: open, the outputs turn off at a time-out.
//
// Parameters:
//   Stamp  Unused. Every top is given its build number.
// Reset:  Its own, from configuration until the PLL has locked. The ports are released meanwhile.
// Timing: The node runs at 30 MHz. All inputs are asynchronous.
module fl_hx8k_node #(
    parameter logic [31:0] Stamp = '0
) (
    input logic clk_i,  // 12 MHz

    input logic [5:0] dn_ni,
    input logic       dnsm_i,
    input logic [1:0] spd_i,
    input logic [2:0] pmd_i,
    input logic [3:0] pn_i,
    input logic       opdsl_i,
    input logic       tmd_i,
    input logic       tud_ni,
    input logic       brk_ni,

    input  wire         si_i,
    output wire         so_o,
    output logic        soe_o,
    output logic        dnso_no,
    output logic [ 2:0] led_o,    // TOUT, MRER, MSEL from the top
    inout  wire  [31:0] port_io
);

  logic clk, locked, unused_stamp;
  logic [2:0] monitor_n;

  assign led_o = ~monitor_n;
  assign unused_stamp = ^Stamp;

  fl_ice40_clock #(
      .OnPllPad(1'b0)
  ) u_clock (
      .clk_i,
      .clk_o(clk),
      .locked_o(locked)
  );

  fl_ice40_node_shell u_shell (
      .clk_i(clk),
      .locked_i(locked),
      .straps_i({!tud_ni, tmd_i, dnsm_i, dn_ni, spd_i}),
      .pmd_i,
      .pn_i,
      .opdsl_i,
      .brk_i(!brk_ni),
      .si_i,
      .so_o,
      .soe_o,
      .dnso_no,
      .monitor_no(monitor_n),
      .port_io
  );

endmodule
