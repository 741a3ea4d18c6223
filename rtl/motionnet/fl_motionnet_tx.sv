// The serialiser: a pause for the last sender to let go, two bits of lead, the start pattern, the
// bytes, the CRC, and two bits of trail.
//
// Reset:  Synchronous. It lets go of the line.
// Timing: 30 MHz. transmit_t gives the contract. `busy_o` rises a clock after `send`.
module fl_motionnet_tx
  import fl_motionnet_pkg::*;
  import fl_motionnet_code_pkg::*;
(
    input  logic            clk_i,
    input  logic            rst_i,
    input  logic      [1:0] speed_i,
    input  transmit_t       frame_i,
    output logic      [8:0] index_o,
    output logic            busy_o,
    output logic      [1:0] line_o,
    output logic            enable_o
);

  localparam logic [1:0] LeadBits = 2'b10, TrailBits = 2'b01, IdleLine = 2'b11;

  typedef enum logic [1:0] {
    Bytes,
    CrcLow,
    Trail,
    Done
  } next_e;

  next_e next_q;
  logic [5:0] wait_q;  // half clocks until the next bit
  logic [13:0] shift_q;
  logic [3:0] left_q;
  logic [15:0] crc_q;
  logic [7:0] byte_q;
  logic [10:0] symbol_q;
  logic positive_q, in_payload_q;

  always_ff @(posedge clk_i) begin
    if (frame_i.send) begin
      busy_o  <= 1'b1;
      // At 20 Mbps the receiver's own delay is pause enough.
      wait_q  <= speed_i == 2'd3 ? 6'd0 : speed_i == 2'd2 ? 6'd10 : speed_i == 2'd1 ? 6'd28 : 6'd62;
      shift_q <= {LeadBits, start_pattern(frame_i.start)};
      left_q  <= 4'd14;
      crc_q   <= crc_seed(frame_i.start, frame_i.salt);
      index_o <= '0;
      next_q  <= Bytes;
    end else if (busy_o) begin
      in_payload_q <= index_o < frame_i.length;
      // Feeding the CRC its own top byte brings the other one up.
      byte_q <= in_payload_q ? frame_i.data : crc_q[15:8];
      symbol_q <= encode(positive_q, byte_q);

      if (wait_q[5:1] != '0) begin
        wait_q <= wait_q - 6'd2;
        line_o <= {2{line_o[1]}};
      end else if (left_q == '0) begin
        busy_o   <= 1'b0;
        enable_o <= 1'b0;
        line_o   <= IdleLine;
      end else begin
        wait_q   <= 6'(half_clocks_a_bit(speed_i)) - (wait_q[0] ? 6'd1 : 6'd2);
        line_o   <= {shift_q[13], wait_q[0] ? line_o[1] : shift_q[13]};
        enable_o <= 1'b1;
        shift_q  <= shift_q << 1;
        left_q   <= left_q - 1'b1;
        if (left_q == 4'd1 && next_q == Trail) begin
          shift_q[13:12] <= TrailBits;
          left_q <= 4'd2;
          next_q <= Done;
        end else if (left_q == 4'd1 && next_q != Done) begin
          positive_q <= symbol_q[10];
          shift_q[13:4] <= symbol_q[9:0];
          left_q <= 4'd10;
          crc_q <= crc16(crc_q, byte_q);
          if (in_payload_q) index_o <= index_o + 1'b1;
          else next_q <= next_q == Bytes ? CrcLow : Trail;
        end
      end
    end

    if (rst_i) begin
      busy_o <= 1'b0;
      enable_o <= 1'b0;
      line_o <= IdleLine;
      positive_q <= 1'b0;
    end
  end

endmodule
