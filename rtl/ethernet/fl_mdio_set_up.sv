// Makes the PHYs at addresses 0 and 1 offer only 100 Mbit/s in full duplex, with the standard registers
// of IEEE 802.3 clause 22. It does so once, 2^21 clocks after reset, when they have come up. It never
// resets a PHY, which may be what supplies the FPGA's clock.
//
// Reset:  Synchronous. It begins the wait anew.
// Timing: MDIO changes as MDC falls.
module fl_mdio_set_up (
    input  logic clk_i,
    input  logic rst_i,
    output logic mdc_o,   // a 32nd of the clock
    output logic mdio_o,
    output logic drive_o
);

  // Registers and their values: no gigabit; only 100 in full duplex; negotiate again.
  localparam logic [3*21-1:0] Writes = {5'd0, 16'h1200, 5'd4, 16'h0101, 5'd9, 16'h0000};
  localparam logic [31:0] Preamble = '1;
  localparam logic [3:0] StartWrite = 4'b0101;
  localparam logic [1:0] Turnaround = 2'b10;

  logic [21:0] time_q;
  logic [ 1:0] write;
  logic [20:0] setting;
  logic [63:0] frame;
  logic writing, done;

  // From the top, the count is: the wait, the write, the PHY, the bit, and the phase.
  assign write = time_q[13:12];
  assign done = time_q[21] && write == 2'd3;
  assign writing = time_q[21] && !done;
  assign setting = done ? '0 : Writes[21*write+:21];
  assign frame = {Preamble, StartWrite, 5'(time_q[11]), setting[20:16], Turnaround, setting[15:0]};

  always_ff @(posedge clk_i) begin
    if (rst_i) time_q <= '0;
    else if (!done) time_q <= time_q + 1'b1;
    // MDC runs during the wait too: a PHY may need clocks before its first frame.
    mdc_o   <= time_q[4];
    mdio_o  <= frame[~time_q[10:5]];
    drive_o <= writing;
  end

endmodule
