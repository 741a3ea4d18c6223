// 30 and 50 MHz from 25: the PLL's oscillator runs at 600 MHz.
//
// Reset:  None.
// Timing: The clocks are good while `locked_o` is 1, which is asynchronous.
module fl_ecp5_clocks (
    input  logic clk_i,
    output logic clk30_o,
    output logic clk50_o,
    output logic locked_o
);

  logic feedback;

  // The attributes set the loop filter.
  (* ICP_CURRENT = "12", LPF_RESISTOR = "8", MFG_ENABLE_FILTEROPAMP = "1", MFG_GMCREF_SEL = "2" *)
  EHXPLLL #(
      .CLKI_DIV(1),
      .CLKFB_DIV(1),
      .FEEDBK_PATH("CLKOP"),
      .CLKOP_ENABLE("ENABLED"),
      .CLKOP_DIV(24),
      .CLKOP_CPHASE(23),
      .CLKOS_ENABLE("ENABLED"),
      .CLKOS_DIV(20),
      .CLKOS_CPHASE(19),
      .CLKOS2_ENABLE("ENABLED"),
      .CLKOS2_DIV(12),
      .CLKOS2_CPHASE(11)
  ) u_pll (
      .CLKI  (clk_i),
      .CLKFB (feedback),
      .RST   (1'b0),
      .STDBY (1'b0),
      .CLKOP (feedback),
      .CLKOS (clk30_o),
      .CLKOS2(clk50_o),
      .LOCK  (locked_o)
  );

endmodule
