// Time for the sequencer: each output is 1 for one whole lap of the channels in every period.
// Time stands still while `run_i` is 0.
//
// Parameters:
//   ClockHz  The rate of `clk_i`. A whole number of MHz.
// Reset:  Synchronous. Time starts from 0.
// Timing: The outputs change only with `lap_end_i`, and a lap must be shorter than 1 us.
module fl_sslbp_ticks #(
    parameter int ClockHz = 30_000_000
) (
    input  logic clk_i,
    input  logic rst_i,
    input  logic run_i,
    input  logic lap_end_i,
    output logic every_1us_o,
    output logic every_3us_o,
    output logic every_125us_o,
    output logic every_9ms_o
);

  localparam int ClocksPerUs = ClockHz / 1_000_000;
  localparam int CountBits = $clog2(ClocksPerUs);
  localparam int Per125us = 125, Per9ms = 72;  // of the next shorter period

  logic [CountBits-1:0] clocks_q;
  logic [1:0] of_3_q;
  logic [6:0] of_125_q, of_72_q;
  logic due_q;

  always_ff @(posedge clk_i) begin
    if (rst_i) begin
      clocks_q <= '0;
      of_3_q <= '0;
      of_125_q <= '0;
      of_72_q <= '0;
      due_q <= 1'b0;
      every_1us_o <= 1'b0;
      every_3us_o <= 1'b0;
      every_125us_o <= 1'b0;
      every_9ms_o <= 1'b0;
    end else if (run_i) begin
      if (lap_end_i) begin
        due_q <= 1'b0;
        every_1us_o <= due_q;
        every_3us_o <= due_q && of_3_q == '0;
        every_125us_o <= due_q && of_125_q == '0;
        every_9ms_o <= every_125us_o && of_72_q == 7'(Per9ms - 1);
        if (every_125us_o) of_72_q <= of_72_q == 7'(Per9ms - 1) ? '0 : of_72_q + 1'b1;
        if (due_q) begin
          of_3_q   <= of_3_q == 2'd2 ? '0 : of_3_q + 1'b1;
          of_125_q <= of_125_q == 7'(Per125us - 1) ? '0 : of_125_q + 1'b1;
        end
      end
      clocks_q <= clocks_q + 1'b1;
      if (clocks_q == CountBits'(ClocksPerUs - 1)) begin
        clocks_q <= '0;
        due_q <= 1'b1;
      end
    end
  end

endmodule
