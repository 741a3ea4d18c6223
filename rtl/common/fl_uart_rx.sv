// 8N1 receiver at a fixed rate, with two samples a clock. `valid_o` lasts one clock, from the
// middle of the stop bit.
//
// Parameters:
//   BitTime  In half clocks, and at least 5.
// Reset:  Synchronous. It drops the character under way.
// Timing: `rx_i` passes two registers first. `data_o` stands until the next character's first data
//         bit.
module fl_uart_rx #(
    parameter int BitTime = 20
) (
    input  logic       clk_i,
    input  logic       rst_i,
    input  logic [1:0] rx_i,      // asynchronous; bit 0 is the earlier sample
    output logic       valid_o,
    output logic [7:0] data_o,
    output logic       no_stop_o
);

  localparam int Width = $clog2(BitTime);
  localparam logic [3:0] StartBit = 4'd0, StopBit = 4'd9;

  logic [1:0] unsettled_q, rx_q;
  logic [Width-1:0] wait_q;  // half clocks from rx_q[0] to the middle of the next bit
  logic [3:0] bit_q;
  logic busy_q, level;

  assign level = rx_q[wait_q[0]];

  always_ff @(posedge clk_i) begin
    rx_q <= unsettled_q;
    unsettled_q <= rx_i;
    valid_o <= 1'b0;
    if (rst_i) begin
      busy_q <= 1'b0;
    end else if (!busy_q) begin
      busy_q <= rx_q != '1;
      wait_q <= rx_q[0] ? Width'((BitTime - 1) / 2 - 1) : Width'((BitTime - 1) / 2 - 2);
      bit_q  <= '0;
    end else if (wait_q[Width-1:1] != '0) begin
      wait_q <= wait_q - Width'(2);
    end else begin
      wait_q <= wait_q[0] ? Width'(BitTime - 1) : Width'(BitTime - 2);
      bit_q  <= bit_q + 1'b1;
      if (bit_q == StartBit) begin
        busy_q <= !level;
      end else if (bit_q == StopBit) begin
        busy_q <= 1'b0;
        valid_o <= 1'b1;
        no_stop_o <= !level;
      end else begin
        data_o <= {level, data_o[7:1]};
      end
    end
  end

endmodule
