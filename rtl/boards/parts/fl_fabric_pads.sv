// What fl_ice40_input and fl_ice40_output do, with plain registers on both clock edges.
//
// Parameters:
//   Inputs  The number of input pads. There is one output.
// Reset:  None.
// Timing: As fl_ice40_input and fl_ice40_output.
module fl_fabric_pads #(
    parameter int Inputs = 1
) (
    input  logic                   clk_i,
    input  logic [Inputs-1:0]      pads_i,
    output logic [Inputs-1:0][1:0] samples_o,
    input  logic [       1:0]      levels_i,
    output logic                   pad_o
);

  logic [Inputs-1:0] first_q, second_q;
  always_ff @(posedge clk_i) first_q <= pads_i;
  always_ff @(negedge clk_i) second_q <= pads_i;
  for (genvar i = 0; i < Inputs; i++) begin : g_input
    assign samples_o[i] = {second_q[i], first_q[i]};
  end

  // Only one of the two changes at a time, so the pad has no glitch.
  logic later_q = 1'b0, rising_q = 1'b0, falling_q = 1'b0;
  always_ff @(posedge clk_i) begin
    later_q  <= levels_i[1];
    rising_q <= levels_i[0] ^ falling_q;
  end
  always_ff @(negedge clk_i) falling_q <= later_q ^ rising_q;
  assign pad_o = rising_q ^ falling_q;

endmodule
