// A pad that is sampled on both clock edges. Bit 0 is the earlier sample.
//
// Reset:  None.
// Timing: The pad is asynchronous. Bit 0 is from the latest rising edge, and bit 1 from the falling
//         edge after it.
module fl_ice40_input (
    input  logic       clk_i,
    input  wire        pad_i,
    output logic [1:0] samples_o
);

  // Pins that this mode does not use must stay open, or they would be routed. The primitive's pad
  // is an inout, also where it only listens.
  /* verilator lint_off PINMISSING */
  /* verilator lint_off ASSIGNIN */
  SB_IO #(
      .PIN_TYPE(6'b0000_00),
      .PULLUP  (1'b1)
  ) u_pad (
      .PACKAGE_PIN(pad_i),
      .INPUT_CLK(clk_i),
      .D_IN_0(samples_o[0]),
      .D_IN_1(samples_o[1])
  );
  /* verilator lint_on ASSIGNIN */
  /* verilator lint_on PINMISSING */

endmodule
