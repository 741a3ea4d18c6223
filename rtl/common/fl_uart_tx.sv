// 8N1 transmitter at a fixed rate, with two levels a clock. Bytes that are offered in time leave
// with no gap.
//
// Parameters:
//   BitTime  In half clocks, and at least 5.
// Reset:  Synchronous. The line goes idle at once.
// Timing: A byte is taken in a clock with `valid_i` and `ready_o`, and its start bit begins in the
//         next.
module fl_uart_tx #(
    parameter int BitTime = 20
) (
    input  logic       clk_i,
    input  logic       rst_i,
    input  logic       valid_i,
    input  logic [7:0] data_i,
    output logic       ready_o,
    output logic [1:0] tx_o      // bit 0 is for the first half of the clock
);

  localparam int Width = $clog2(BitTime);
  localparam logic [3:0] BitsAfterStart = 4'd9;

  logic [Width-1:0] wait_q;  // half clocks until the next bit may begin
  logic [7:0] shift_q;
  logic [3:0] left_q;
  logic due, level;

  assign due = wait_q[Width-1:1] == '0;
  assign ready_o = due && left_q == '0;
  assign level = left_q == '0 ? !valid_i : shift_q[0];

  always_ff @(posedge clk_i) begin
    if (rst_i) begin
      wait_q <= '0;
      left_q <= '0;
      tx_o   <= '1;
    end else if (!due) begin
      wait_q <= wait_q - Width'(2);
      tx_o   <= {2{tx_o[1]}};
    end else if (left_q != '0 || valid_i) begin
      wait_q  <= wait_q[0] ? Width'(BitTime - 1) : Width'(BitTime - 2);
      tx_o    <= {level, wait_q[0] ? tx_o[1] : level};
      shift_q <= left_q == '0 ? data_i : {1'b1, shift_q[7:1]};
      left_q  <= left_q == '0 ? BitsAfterStart : left_q - 1'b1;
    end
  end

endmodule
