// A data node's message and its reply. A message with the sequence bit of the one before is a
// repeat: it gets the stored reply, and is not delivered. A poll makes the node forget that bit.
//
// Reset:  Synchronous. It drops the message and forgets the sequence bit.
// Timing: `answer_o` lasts one clock. `reply_byte_o` comes a clock after its index.
module fl_motionnet_mailbox
  import fl_motionnet_pkg::*;
(
    input logic clk_i,
    input logic rst_i,

    // From and to fl_motionnet_node.
    input  receive_t       receive_i,
    input  logic           tick_i,
    input  logic           polled_i,
    input  logic           message_i,
    input  logic     [7:0] control_i,
    output logic           answer_o,
    output logic           pending_o,
    output logic     [7:0] reply_words_o,
    input  logic     [8:0] reply_index_i,
    output logic     [7:0] reply_byte_o,

    // fl_motionnet_data_node describes these.
    output logic        valid_o,
    output logic [ 7:0] words_o,
    input  logic [ 6:0] address_i,
    output logic [15:0] word_o,
    input  logic        append_i,
    input  logic [15:0] append_word_i,
    input  logic        replied_i,
    input  logic        release_i
);

  // 32 bits: with the cable, the centre must hear something within 80.
  localparam logic [5:0] PatienceTicks = 6'd48;

  logic [15:0] reply_word;
  logic [ 7:0] low_q;
  logic [ 5:0] patience_q;
  logic open_q, seen_q, sequence_q, owed_q, appends;

  assign appends = append_i && pending_o && !reply_words_o[7];
  assign reply_byte_o = reply_word[8*reply_index_i[0]+:8];

  fl_ram #(
      .Width(16),
      .AddressBits(7)
  ) u_message (
      .clk_i,
      .write_i(open_q && receive_i.valid && receive_i.index[0] && receive_i.index[8:1] != '0),
      .write_address_i(receive_i.index[7:1] - 1'b1),
      .write_data_i({receive_i.data, low_q}),
      .read_i(valid_o),
      .read_address_i(address_i),
      .read_data_o(word_o)
  );

  fl_ram #(
      .Width(16),
      .AddressBits(7)
  ) u_reply (
      .clk_i,
      .write_i(appends),
      .write_address_i(reply_words_o[6:0]),
      .write_data_i(append_word_i),
      .read_i(!pending_o),
      .read_address_i(reply_index_i[7:1] - 1'b1),
      .read_data_o(reply_word)
  );

  always_ff @(posedge clk_i) begin
    answer_o <= 1'b0;
    if (receive_i.begun) open_q <= !valid_o;
    if (receive_i.valid) low_q <= receive_i.data;
    if (appends) reply_words_o <= reply_words_o + 1'b1;
    if (replied_i || release_i) pending_o <= 1'b0;
    if (release_i) valid_o <= 1'b0;
    if (polled_i) seen_q <= 1'b0;

    if (owed_q && tick_i) patience_q <= patience_q - 1'b1;
    if (owed_q && (!pending_o || patience_q == '0)) begin
      owed_q   <= 1'b0;
      answer_o <= 1'b1;
    end

    if (message_i) begin
      patience_q <= PatienceTicks;
      if (seen_q && control_i[7] == sequence_q) begin
        owed_q <= 1'b1;
      end else if (open_q) begin
        owed_q <= 1'b1;
        valid_o <= 1'b1;
        pending_o <= 1'b1;
        seen_q <= 1'b1;
        open_q <= 1'b0;
        sequence_q <= control_i[7];
        words_o <= 8'(control_i[6:0]) + 1'b1;
        reply_words_o <= '0;
      end
    end

    if (rst_i) begin
      open_q <= 1'b0;
      owed_q <= 1'b0;
      valid_o <= 1'b0;
      pending_o <= 1'b0;
      seen_q <= 1'b0;
      reply_words_o <= '0;
    end
  end

  logic unused_flags, unused_index;
  assign unused_flags = ^{receive_i.changed, receive_i.start, receive_i.ended, receive_i.good};
  assign unused_index = reply_index_i[8];

endmodule
