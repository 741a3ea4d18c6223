// A node's watchdog, and the filter on its BRK pin. Both count in steps of 100 us.
//
// Reset:  Synchronous. It counts as a feed.
// Timing: 30 MHz. The steps run freely, so a time may be up to one step short.
module fl_motionnet_node_timers (
    input  logic        clk_i,
    input  logic        rst_i,
    input  logic [ 1:0] speed_i,
    input  logic        long_i,
    input  logic        feed_i,
    output logic        timed_out_o,
    input  logic        brk_i,          // synchronous
    input  logic        break_sent_i,
    output logic        break_waits_o,
    output logic [11:0] phase_o         // differs from node to node
);

  localparam int StepClocks = 3000;
  localparam logic [10:0] ShortSteps = 11'd400, LongSteps = 11'd1600;  // the time-outs at 2.5 Mbps

  logic step_q;
  logic [10:0] left_q;
  logic [5:0] high_q;

  always_ff @(posedge clk_i) begin
    step_q  <= phase_o == 12'(StepClocks - 2);
    phase_o <= step_q || rst_i ? '0 : phase_o + 1'b1;

    if (feed_i || rst_i) begin
      left_q <= (long_i ? LongSteps : ShortSteps) >> speed_i;
      timed_out_o <= 1'b0;
    end else if (step_q && !timed_out_o) begin
      left_q <= left_q - 1'b1;
      timed_out_o <= left_q == 11'd1;
    end

    if (break_sent_i) break_waits_o <= 1'b0;
    if (!brk_i || rst_i) begin
      high_q <= '0;
    end else if (step_q && !high_q[5]) begin
      high_q <= high_q + 1'b1;
      if (high_q == 6'd31) break_waits_o <= 1'b1;
    end
    if (rst_i) break_waits_o <= 1'b0;
  end

endmodule
