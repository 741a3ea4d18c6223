// Collects one frame, checks it, and keeps it until `release_i`.
//
// A frame that is damaged, too long, or begins while the last one is still kept is dropped whole.
// Bytes must come at least nine clocks apart.
//
// Reset:  Synchronous. It drops the frame that is kept or under way.
// Timing: `read_data_o` comes a clock after its address. `damaged_o` lasts one clock.
module fl_frame_rx
  import fl_frame_pkg::*;
(
    input logic clk_i,
    input logic rst_i,

    input logic       valid_i,
    input logic [7:0] data_i,
    input logic       no_stop_i,

    output logic                  kept_o,
    output logic [           7:0] sequence_o,
    output logic [BufferBits-1:0] length_o,        // of the datagram
    input  logic [BufferBits-1:0] read_address_i,
    output logic [           7:0] read_data_o,
    input  logic                  release_i,
    output logic                  damaged_o
);

  localparam logic [31:0] GoodResidue = 32'hDEBB_20E3;
  // The count starts this far below zero, so that it ends as the length of the datagram.
  localparam int Overhead = 5;

  logic in_frame_q, escaped_q, first_q, store_q;
  logic [7:0] byte_q;
  logic [BufferBits:0] length_q;
  logic [BufferBits-1:0] address_q;
  logic [31:0] crc;
  logic unused_crc_busy;

  fl_crc32 u_crc (
      .clk_i,
      .clear_i(rst_i || (valid_i && data_i == FrameStart)),
      .valid_i(store_q),
      .data_i (byte_q),
      .busy_o (unused_crc_busy),
      .crc_o  (crc)
  );

  fl_ram #(
      .AddressBits(BufferBits)
  ) u_buffer (
      .clk_i,
      .write_i(store_q),
      .write_address_i(address_q),
      .write_data_i(byte_q),
      .read_i(kept_o),
      .read_address_i,
      .read_data_o
  );

  assign length_o = length_q[BufferBits-1:0];

  always_ff @(posedge clk_i) begin
    store_q   <= 1'b0;
    damaged_o <= 1'b0;
    if (release_i) kept_o <= 1'b0;

    if (store_q) begin
      first_q  <= 1'b0;
      length_q <= length_q + 1'b1;
      if (first_q) sequence_o <= byte_q;
      else address_q <= address_q + 1'b1;
    end

    if (rst_i) begin
      in_frame_q <= 1'b0;
      kept_o <= 1'b0;
    end else if (valid_i) begin
      escaped_q <= data_i == FrameEscape;
      if (data_i == FrameStart) begin
        damaged_o  <= in_frame_q || kept_o;
        in_frame_q <= !kept_o;
        if (!kept_o) begin
          first_q   <= 1'b1;
          address_q <= '0;
          length_q  <= -(BufferBits + 1)'(Overhead);
        end
      end else if (in_frame_q) begin
        if (no_stop_i || data_i == FrameEnd || address_q == '1) begin
          automatic logic ended = data_i == FrameEnd && !no_stop_i && !escaped_q;
          automatic logic good = ended && !length_q[BufferBits] && crc == GoodResidue;
          in_frame_q <= 1'b0;
          kept_o <= good;
          damaged_o <= !good;
        end else if (data_i != FrameEscape) begin
          store_q <= 1'b1;
          byte_q  <= escaped_q ? data_i ^ EscapeMask : data_i;
        end
      end
    end
  end

endmodule
