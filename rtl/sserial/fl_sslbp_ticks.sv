// Time for the sequencer: each output is 1 for one whole lap of the channels in every period.
// Time stands still while `run_i` is 0.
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

  logic [CountBits-1:0] clocks_q;
  logic [1:0] of_3_q;
  logic [6:0] of_125_q, of_72_q;
  logic due_q;

  always_ff @(posedge clk_i) begin
    if (rst_i) begin
      {clocks_q, of_3_q, of_125_q, of_72_q, due_q} <= '0;
      {every_1us_o, every_3us_o, every_125us_o, every_9ms_o} <= '0;
    end else if (run_i) begin
      if (lap_end_i) begin
        due_q <= 1'b0;
        every_1us_o <= due_q;
        every_3us_o <= due_q && of_3_q == '0;
        every_125us_o <= due_q && of_125_q == '0;
        every_9ms_o <= every_125us_o && of_72_q == 7'd71;
        if (every_125us_o) of_72_q <= of_72_q == 7'd71 ? '0 : of_72_q + 1'b1;
        if (due_q) begin
          of_3_q   <= of_3_q == 2'd2 ? '0 : of_3_q + 1'b1;
          of_125_q <= of_125_q == 7'd124 ? '0 : of_125_q + 1'b1;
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
