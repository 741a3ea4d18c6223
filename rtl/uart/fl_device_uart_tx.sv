// A device UART's transmitter, with 16 ticks a bit. The driver is enabled a quarter of a bit before
// the first start bit, and until an eighth of a bit after the last stop bit.
//
// Reset:  Synchronous. The line goes idle at once.
// Timing: `taken_o` and `ended_o` last one clock. `format_i` must stand while it sends.
module fl_device_uart_tx
  import fl_device_uart_pkg::*;
(
    input logic    clk_i,
    input logic    rst_i,
    input logic    tick_i,
    input format_t format_i,

    input  logic       valid_i,
    input  logic [8:0] value_i,      // stands until `taken_o`
    input  logic       may_start_i,  // the line has been idle for as long as this character asks
    output logic       taken_o,
    output logic       ended_o,      // in the middle of a stop bit
    output logic       tx_o,
    output logic       enable_o
);

  localparam logic [3:0] QuarterBitLeft = 4'd12, EighthBitLeft = 4'd14;  // phases

  typedef enum logic [2:0] {
    Idle,
    Lead,
    Bits,
    Parity,
    Stop,
    Tail
  } state_e;

  state_e state_q;
  logic [3:0] phase_q, bit_q;
  logic parity_q;

  assign enable_o = state_q != Idle;
  assign taken_o  = tick_i && state_q == Stop && phase_q == 4'd0;
  assign ended_o  = tick_i && state_q == Stop && phase_q == MidBit;

  always_ff @(posedge clk_i) begin
    if (rst_i) begin
      state_q <= Idle;
      tx_o <= 1'b1;
    end else if (tick_i && state_q == Idle) begin
      phase_q <= QuarterBitLeft;
      if (valid_i && may_start_i) state_q <= Lead;
    end else if (tick_i && phase_q != '1) begin
      phase_q <= phase_q + 1'b1;
    end else if (tick_i) begin
      phase_q <= '0;
      if (state_q == Lead || (state_q == Stop && valid_i && may_start_i)) begin
        state_q <= Bits;
        tx_o <= 1'b0;
        bit_q <= 4'd0;
        parity_q <= format_i.odd;
      end else if (state_q == Stop) begin
        state_q <= Tail;
        phase_q <= EighthBitLeft;
      end else if (state_q == Tail) begin
        state_q <= Idle;
      end else if (bit_q != last_data_bit(format_i.extra_bits)) begin
        tx_o <= value_i[bit_q];
        bit_q <= bit_q + 4'd1;
        parity_q <= parity_q ^ value_i[bit_q];
      end else if (state_q == Bits && format_i.parity) begin
        state_q <= Parity;
        tx_o <= parity_q;
      end else begin
        state_q <= Stop;
        tx_o <= 1'b1;
      end
    end
  end

endmodule
