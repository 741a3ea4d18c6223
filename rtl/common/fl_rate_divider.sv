// A HostMot2 rate divider: one tick every `setting_i` + 2 clocks, or on every clock while the top
// bit of the setting is 1.
//
// Parameters:
//   Width  Of `setting_i`.
// Reset:  Synchronous. The first tick comes a clock after it.
// Timing: A new setting is taken at the next tick.
module fl_rate_divider #(
    parameter int Width = 16
) (
    input  logic             clk_i,
    input  logic             rst_i,
    input  logic [Width-1:0] setting_i,
    output logic             tick_o
);

  logic [Width-1:0] count_q;

  assign tick_o = count_q[Width-1];

  always_ff @(posedge clk_i) begin
    if (rst_i) count_q <= '0;
    else count_q <= tick_o ? setting_i : count_q - 1'b1;
  end

endmodule
