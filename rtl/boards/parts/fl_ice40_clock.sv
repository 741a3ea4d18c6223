// 30 MHz from 12 MHz: times 80 is 960 MHz, and that is divided by 32.
//
// Parameters:
//   OnPllPad  1 if the clock comes in on the PLL's own pad.
// Reset:  None.
// Timing: The clock is good while `locked_o` is 1, which is asynchronous.
module fl_ice40_clock #(
    parameter logic OnPllPad = 1'b0
) (
    input  logic clk_i,
    output logic clk_o,
    output logic locked_o
);

  localparam logic [3:0] Divr = 4'd0;
  localparam logic [6:0] Divf = 7'd79;
  localparam logic [2:0] Divq = 3'd5;

  if (OnPllPad) begin : g_pad
    SB_PLL40_PAD #(
        .FEEDBACK_PATH("SIMPLE"),
        .DIVR(Divr),
        .DIVF(Divf),
        .DIVQ(Divq),
        .FILTER_RANGE(3'd1)
    ) u_pll (
        .PACKAGEPIN(clk_i),
        .RESETB(1'b1),
        .BYPASS(1'b0),
        .PLLOUTGLOBAL(clk_o),
        .LOCK(locked_o)
    );
  end else begin : g_core
    SB_PLL40_CORE #(
        .FEEDBACK_PATH("SIMPLE"),
        .DIVR(Divr),
        .DIVF(Divf),
        .DIVQ(Divq),
        .FILTER_RANGE(3'd1)
    ) u_pll (
        .REFERENCECLK(clk_i),
        .RESETB(1'b1),
        .BYPASS(1'b0),
        .PLLOUTGLOBAL(clk_o),
        .LOCK(locked_o)
    );
  end

endmodule
