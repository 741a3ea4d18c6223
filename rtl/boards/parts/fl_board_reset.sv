// Holds the reset until the PLL has been locked for 256 clocks. An iCE40's block RAM is not
// readable for some microseconds after configuration.
//
// Reset:  None: its registers start at 0.
// Timing: `rst_o` is synchronous, and rises three clocks after the lock is lost.
module fl_board_reset (
    input  logic clk_i,
    input  logic locked_i,  // asynchronous
    output logic rst_o
);

  logic [1:0] locked_q = '0;
  logic [8:0] age_q = '0;
  assign rst_o = !age_q[8];

  always_ff @(posedge clk_i) begin
    locked_q <= {locked_q[0], locked_i};
    if (!locked_q[1]) age_q <= '0;
    else if (rst_o) age_q <= age_q + 1'b1;
  end

endmodule
