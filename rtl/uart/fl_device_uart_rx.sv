// A device UART's receiver, with 16 ticks a bit. A low level that is over by the middle of the start
// bit is no character, and a line that stays low is only one.
//
// Reset:  Synchronous. It drops the character under way.
// Timing: `ended_o` lasts one clock. `format_i` must stand while it is busy.
module fl_device_uart_rx
  import fl_device_uart_pkg::*;
(
    input logic    clk_i,
    input logic    rst_i,
    input logic    tick_i,
    input format_t format_i,
    input logic    rx_i,

    output logic       busy_o,
    output logic       ended_o,         // in the middle of the stop bit; the rest is valid then
    output logic [8:0] value_o,
    output logic       parity_error_o,
    output logic       framing_error_o
);

  logic [3:0] phase_q, bit_q;
  logic was_high_q, parity_q, parity_due_q, sample, in_data;

  assign sample = tick_i && busy_o && phase_q == MidBit;
  assign in_data = bit_q <= last_data_bit(format_i.extra_bits);
  assign ended_o = sample && !in_data && !parity_due_q;
  assign parity_error_o = format_i.parity && parity_q;
  assign framing_error_o = !rx_i;

  always_ff @(posedge clk_i) begin
    if (tick_i) begin
      was_high_q <= rx_i;
      phase_q <= phase_q + 4'd1;
    end
    if (!busy_o) begin
      busy_o <= tick_i && was_high_q && !rx_i;
      phase_q <= '0;
      bit_q <= '0;
      value_o <= '0;
      parity_q <= format_i.odd;
      parity_due_q <= format_i.parity;
    end else if (sample) begin
      bit_q <= bit_q + 1'b1;
      parity_q <= parity_q ^ rx_i;
      for (int i = 0; i < 9; i++) if (in_data && bit_q == 4'(i + 1)) value_o[i] <= rx_i;
      if (!in_data) parity_due_q <= 1'b0;
      if (ended_o || (bit_q == '0 && rx_i)) busy_o <= 1'b0;
    end
    if (rst_i) begin
      busy_o <= 1'b0;
      was_high_q <= 1'b0;
    end
  end

endmodule
