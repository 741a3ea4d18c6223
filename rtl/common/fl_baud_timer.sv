// Ticks twice a bit. The first tick comes half a bit after `restart_i` falls.
//
// Parameters:
//   Width  Of `half_bit_i`.
// Reset:  None but `restart_i`.
// Timing: `tick_o` lasts one clock. `half_bit_i` must stand while it runs.
module fl_baud_timer #(
    parameter int Width = 15
) (
    input  logic             clk_i,
    input  logic             restart_i,
    input  logic [Width-1:0] half_bit_i,  // in sixteenths of a clock; at least one clock
    output logic             tick_o
);

  localparam int CountBits = Width - 4;
  localparam logic [3:0] HalfClock = 4'd8;  // starting here rounds each tick to the nearest clock

  logic [CountBits-1:0] count_q;
  logic [          3:0] fraction_q;

  assign tick_o = count_q == half_bit_i[Width-1:4];

  always_ff @(posedge clk_i) begin
    if (restart_i) begin
      count_q    <= CountBits'(1);
      fraction_q <= HalfClock;
    end else if (tick_o) begin
      // A carry out of the fraction makes the next interval one clock longer.
      count_q    <= CountBits'(5'(fraction_q) + 5'(half_bit_i[3:0]) < 5'd16);
      fraction_q <= fraction_q + half_bit_i[3:0];
    end else begin
      count_q <= count_q + 1'b1;
    end
  end

endmodule
