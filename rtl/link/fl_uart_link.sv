// Carries LBP16 datagrams over a UART.
//
// Only a frame that has checked out whole reaches the engine. Each one is answered, also if it
// reads nothing. A frame with the same sequence number as the one before gets the stored answer and
// does not run again.
//
// Parameters:
//   ClockHz  The rate of `clk_i`.
//   Baud     A bit must last a whole number of half clocks, within 1%, and 5 or more.
// Reset:  Synchronous. It forgets the latest sequence number.
// Timing: The datagram port is that of fl_lbp16. The answer begins after `done_i`.
module fl_uart_link
  import fl_frame_pkg::*;
#(
    parameter int ClockHz = 30_000_000,
    parameter int Baud = 3_000_000
) (
    input logic clk_i,
    input logic rst_i,
    input logic [1:0] rx_i,  // two samples a clock, the earlier in bit 0
    output logic [1:0] tx_o,  // likewise

    output logic       request_valid_o,
    output logic [7:0] request_data_o,
    output logic       request_last_o,
    input  logic       request_ready_i,
    input  logic       reply_valid_i,    // always accepted
    input  logic [7:0] reply_data_i,
    input  logic       done_i,
    output logic       damaged_o
);

  localparam int BitTime = (2 * ClockHz + Baud / 2) / Baud;
  localparam int Excess = BitTime * Baud - 2 * ClockHz;

  if (BitTime < 5 || Excess > ClockHz / 50 || -Excess > ClockHz / 50) begin : g_bad_baud
    $error("A bit of the link must last a whole number of half clocks, within 1%%, and 5 or more");
  end

  typedef enum logic [2:0] {
    Idle,
    Fetch,
    Offer,
    Running,
    Answer
  } state_e;

  state_e state_q;
  logic [BufferBits-1:0] address_q, length;
  logic [7:0] sequence_q, frame_sequence, rx_data, tx_data;
  logic answered_q, clear_q;
  logic rx_valid, rx_no_stop, kept, tx_busy, tx_valid, tx_ready;

  fl_uart_rx #(
      .BitTime(BitTime)
  ) u_uart_rx (
      .clk_i,
      .rst_i,
      .rx_i,
      .valid_o  (rx_valid),
      .data_o   (rx_data),
      .no_stop_o(rx_no_stop)
  );

  fl_frame_rx u_frame_rx (
      .clk_i,
      .rst_i,
      .valid_i(rx_valid),
      .data_i(rx_data),
      .no_stop_i(rx_no_stop),
      .kept_o(kept),
      .sequence_o(frame_sequence),
      .length_o(length),
      .read_address_i(address_q),
      .read_data_o(request_data_o),
      .release_i(state_q == Answer),
      .damaged_o
  );

  fl_frame_tx u_frame_tx (
      .clk_i,
      .rst_i,
      .clear_i(clear_q),
      .append_i(reply_valid_i),
      .append_data_i(reply_data_i),
      .send_i(state_q == Answer),
      .sequence_i(sequence_q),
      .busy_o(tx_busy),
      .valid_o(tx_valid),
      .data_o(tx_data),
      .ready_i(tx_ready)
  );

  fl_uart_tx #(
      .BitTime(BitTime)
  ) u_uart_tx (
      .clk_i,
      .rst_i,
      .valid_i(tx_valid),
      .data_i (tx_data),
      .ready_o(tx_ready),
      .tx_o
  );

  assign request_valid_o = state_q == Offer;

  always_ff @(posedge clk_i) begin
    clear_q <= 1'b0;
    if (rst_i) begin
      state_q <= Idle;
      answered_q <= 1'b0;
    end else begin
      case (state_q)
        Idle: begin
          if (kept && !tx_busy) begin
            automatic logic repeated = answered_q && frame_sequence == sequence_q;
            sequence_q <= frame_sequence;
            answered_q <= 1'b1;
            address_q <= '0;
            clear_q <= !repeated;
            state_q <= repeated || length == '0 ? Answer : Fetch;
          end
        end
        Fetch: begin
          request_last_o <= address_q + 1'b1 == length;
          state_q <= Offer;
        end
        Offer: begin
          if (request_ready_i) begin
            address_q <= address_q + 1'b1;
            state_q   <= request_last_o ? Running : Fetch;
          end
        end
        Running: if (done_i) state_q <= Answer;
        default: state_q <= Idle;
      endcase
    end
  end

endmodule
