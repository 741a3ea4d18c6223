// One smart-serial channel's UART. LBP never has both ends talking, so one timer and one shift
// register serve both directions.
//
// A byte that is loaded while another is on the wire follows it with no gap. Sending always wins:
// whatever arrives meanwhile is reported as a received character with no meaningful data. The reply
// may begin during the last stop bit. `tx_enable_o` leads the first start bit and outlasts the last
// stop bit by half a bit.
//
// Parameters:
//   TimerBits  The width of half a bit's time, in sixteenths of a clock.
// Reset:  Synchronous. The line goes idle at once.
// Timing: Load a byte only while `line_o.full` is 0. `half_bit_i` must stand while it is busy.
module fl_sslbp_uart
  import fl_sslbp_pkg::*;
#(
    parameter int TimerBits = 15
) (
    input logic                 clk_i,
    input logic                 rst_i,
    input logic [TimerBits-1:0] half_bit_i,

    input  logic        load_i,
    input  logic  [7:0] data_i,
    input  logic        mute_i,  // spend the character's time with the line idle
    input  logic        take_i,  // line_o is being read: forget the received character
    output line_t       line_o,

    input  logic rx_i,
    output logic tx_o,
    output logic tx_enable_o
);

  typedef enum logic [1:0] {
    Idle,
    Sending,
    Receiving,
    Tail
  } state_e;

  localparam logic [4:0] StartBit = 5'd0, StopBit = 5'd18, TailEnd = 5'd21;

  state_e state_q;
  logic [4:0] half_q;
  logic [7:0] next_q, shift_q, received_data_q;
  logic full_q, next_mute_q, mute_q, received_q, no_stop_q, busy_q;
  logic tick, begin_send, begin_receive;

  assign begin_send = full_q && state_q != Sending;
  assign begin_receive = !rx_i && (state_q == Idle || state_q == Tail);

  fl_baud_timer #(
      .Width(TimerBits)
  ) u_timer (
      .clk_i,
      .restart_i(state_q == Idle || begin_send || begin_receive),
      .half_bit_i,
      .tick_o(tick)
  );

  assign line_o.received = received_q;
  assign line_o.no_stop = no_stop_q;
  assign line_o.data = received_data_q;
  assign line_o.full = full_q;
  assign line_o.sending = full_q || state_q == Sending;
  assign line_o.busy = busy_q;

  always_ff @(posedge clk_i) begin
    if (take_i) received_q <= 1'b0;

    if (begin_send) begin
      state_q <= Sending;
      half_q <= StartBit;
      busy_q <= 1'b1;
      tx_enable_o <= 1'b1;
      if (state_q == Receiving) received_q <= 1'b1;
    end else if (begin_receive) begin
      state_q <= Receiving;
      half_q  <= StartBit;
    end else if (state_q != Idle && tick) begin
      // It counts up with no adder: a carry chain this short wastes cells.
      half_q <= half_q ^ {&half_q[3:0], &half_q[2:0], &half_q[1:0], half_q[0], 1'b1};
      if (!half_q[0]) shift_q <= {rx_i, shift_q[7:1]};
      case (state_q)
        Sending: begin
          if (!rx_i) received_q <= 1'b1;
          if (half_q == StartBit) begin
            shift_q <= next_q;
            mute_q <= next_mute_q;
            tx_o <= next_mute_q;
            full_q <= 1'b0;
          end else if (half_q == StopBit) begin
            tx_o <= 1'b1;
            if (!full_q) state_q <= Tail;
          end else if (half_q == StopBit + 5'd1) begin
            half_q <= StartBit;
          end else if (!half_q[0]) begin
            tx_o <= shift_q[0] || mute_q;
          end
        end
        Receiving: begin
          tx_enable_o <= 1'b0;
          if (half_q == StartBit) begin
            // A glitch must not count as traffic, or noise could put off the time-out for ever.
            busy_q <= !rx_i;
            if (rx_i) state_q <= Idle;
          end else if (half_q == StopBit) begin
            received_q <= 1'b1;
            no_stop_q <= !rx_i;
            received_data_q <= shift_q;
            state_q <= Tail;
          end
        end
        default: begin
          if (half_q == TailEnd) begin
            state_q <= Idle;
            busy_q <= 1'b0;
            tx_enable_o <= 1'b0;
          end
        end
      endcase
    end

    if (load_i) begin
      full_q <= 1'b1;
      next_mute_q <= mute_i;
      next_q <= data_i;
    end

    if (rst_i) begin
      state_q <= Idle;
      full_q <= 1'b0;
      received_q <= 1'b0;
      busy_q <= 1'b0;
      tx_enable_o <= 1'b0;
      tx_o <= 1'b1;
    end
  end

endmodule
