// Holds a PHY in reset until 2^19 clocks after the PLL has locked: 17 ms at 30 MHz. That leaves it 52 ms
// to come up before fl_mdio_set_up speaks to it. The PHY must not be what supplies the clock.
//
// Reset:  Its own, by fl_board_reset.
// Timing: `reset_n_o` falls three clocks after the lock is lost.
module fl_phy_reset (
    input  logic clk_i,
    input  logic locked_i,  // asynchronous
    output logic reset_n_o
);

  logic rst;
  fl_board_reset u_reset (
      .clk_i,
      .locked_i,
      .rst_o(rst)
  );

  logic [19:0] time_q;
  assign reset_n_o = time_q[19] && !rst;

  always_ff @(posedge clk_i) begin
    if (rst) time_q <= '0;
    else if (!time_q[19]) time_q <= time_q + 1'b1;
  end

endmodule
