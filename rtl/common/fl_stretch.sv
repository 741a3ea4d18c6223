// `active_o` is 1 from a pulse until `Ticks` ticks after the latest one.
//
// Parameters:
//   Ticks  How long `active_o` lasts.
// Reset:  Synchronous, to inactive.
// Timing: `active_o` rises a clock after the pulse.
module fl_stretch #(
    parameter int Ticks = 96
) (
    input  logic clk_i,
    input  logic rst_i,
    input  logic tick_i,
    input  logic pulse_i,
    output logic active_o
);

  localparam int Width = $clog2(Ticks);

  // It rests at -1.
  logic [Width:0] left_q;
  assign active_o = !left_q[Width];

  always_ff @(posedge clk_i) begin
    if (rst_i) left_q <= '1;
    else if (pulse_i) left_q <= (Width + 1)'(Ticks - 1);
    else if (active_o && tick_i) left_q <= left_q - 1'b1;
  end

endmodule
