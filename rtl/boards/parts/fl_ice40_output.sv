// A pad that shows two levels in the next clock, bit 0 first.
//
// Reset:  None.
// Timing: `levels_i` is taken on the rising edge.
module fl_ice40_output (
    input  logic       clk_i,
    input  logic [1:0] levels_i,
    output wire        pad_o
);

  // The pad takes D_OUT_1 on the falling edge, half a clock after levels_i has moved on.
  logic later_q;
  always_ff @(posedge clk_i) later_q <= levels_i[1];

  // Pins that this mode does not use must stay open, or they would be routed.
  /* verilator lint_off PINMISSING */
  SB_IO #(
      .PIN_TYPE(6'b0100_01)
  ) u_pad (
      .PACKAGE_PIN(pad_o),
      .OUTPUT_CLK(clk_i),
      .D_OUT_0(levels_i[0]),
      .D_OUT_1(later_q)
  );
  /* verilator lint_on PINMISSING */

endmodule
