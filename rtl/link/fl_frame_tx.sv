// Stores one reply, and sends it as a frame each time that `send_i` asks.
// A reply longer than the buffer is cut, which the host sees from its length.
//
// Reset:  Synchronous. It cuts a frame short, and keeps the stored reply.
// Timing: A byte stands from `valid_o` until `ready_i`.
module fl_frame_tx
  import fl_frame_pkg::*;
(
    input logic clk_i,
    input logic rst_i,

    // Only while `busy_o` is 0.
    input  logic       clear_i,
    input  logic       append_i,
    input  logic [7:0] append_data_i,
    input  logic       send_i,
    input  logic [7:0] sequence_i,     // steady while busy
    output logic       busy_o,

    output logic       valid_o,
    output logic [7:0] data_o,
    input  logic       ready_i
);

  typedef enum logic [2:0] {
    Idle,
    Sequence,
    Payload,
    Crc,
    Finish
  } state_e;

  state_e state_q;
  logic [BufferBits-1:0] length_q, address_q;
  logic [1:0] crc_index_q;
  logic [7:0] stored, byte_q;
  logic staged_q, escaped_q, feed_q, crc_busy;
  logic [31:0] crc;

  fl_ram #(
      .AddressBits(BufferBits)
  ) u_buffer (
      .clk_i,
      .write_i(append_i),
      .write_address_i(length_q),
      .write_data_i(append_data_i),
      .read_i(busy_o),
      .read_address_i(address_q),
      .read_data_o(stored)
  );

  fl_crc32 u_crc (
      .clk_i,
      .clear_i(send_i),
      .valid_i(feed_q),
      .data_i (byte_q),
      .busy_o (crc_busy),
      .crc_o  (crc)
  );

  assign busy_o = state_q != Idle || valid_o;

  always_ff @(posedge clk_i) begin
    feed_q <= 1'b0;
    if (clear_i) length_q <= '0;
    else if (append_i && length_q != '1) length_q <= length_q + 1'b1;

    if (rst_i) begin
      state_q   <= Idle;
      valid_o   <= 1'b0;
      staged_q  <= 1'b0;
      escaped_q <= 1'b0;
    end else if (valid_o) begin
      valid_o <= !ready_i;
    end else if (state_q == Idle) begin
      if (send_i) begin
        valid_o <= 1'b1;
        data_o <= FrameStart;
        address_q <= '0;
        crc_index_q <= '0;
        state_q <= Sequence;
      end
    end else if (staged_q) begin
      valid_o <= 1'b1;
      if (!escaped_q && (byte_q == FrameStart || byte_q == FrameEnd || byte_q == FrameEscape)) begin
        data_o <= FrameEscape;
        escaped_q <= 1'b1;
      end else begin
        data_o <= escaped_q ? byte_q ^ EscapeMask : byte_q;
        staged_q <= 1'b0;
        escaped_q <= 1'b0;
      end
    end else if (!crc_busy) begin
      case (state_q)
        Sequence: begin
          staged_q <= 1'b1;
          feed_q   <= 1'b1;
          byte_q   <= sequence_i;
          state_q  <= Payload;
        end
        Payload: begin
          if (address_q == length_q) begin
            state_q <= Crc;
          end else begin
            staged_q <= 1'b1;
            feed_q <= 1'b1;
            byte_q <= stored;
            address_q <= address_q + 1'b1;
          end
        end
        Crc: begin
          staged_q <= 1'b1;
          byte_q <= ~crc[8*crc_index_q+:8];
          crc_index_q <= crc_index_q + 1'b1;
          if (crc_index_q == 2'd3) state_q <= Finish;
        end
        default: begin
          valid_o <= 1'b1;
          data_o  <= FrameEnd;
          state_q <= Idle;
        end
      endcase
    end
  end

endmodule
