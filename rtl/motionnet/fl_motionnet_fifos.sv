// The centre's message and its reply. A reply counts only once its frame has checked out.
//
// Reset:  Synchronous, to empty.
// Timing: A word comes a clock after its address.
module fl_motionnet_fifos (
    input logic clk_i,
    input logic rst_i,

    input  logic        push_i,
    input  logic [15:0] push_word_i,
    input  logic        empty_message_i,
    input  logic        take_i,             // keep the message's length for sending
    output logic        has_words_o,
    output logic        has_message_o,      // and none was lost for want of room
    output logic [ 6:0] last_word_o,
    input  logic [ 6:0] message_address_i,
    output logic [15:0] message_word_o,

    input  logic        reply_write_i,
    input  logic [ 6:0] reply_address_i,
    input  logic [15:0] reply_word_i,
    input  logic        publish_i,
    input  logic [ 7:0] reply_words_i,
    input  logic        empty_reply_i,
    input  logic        read_i,
    input  logic        pop_i,
    input  logic        peek_i,           // read the word at peek_address_i instead
    input  logic [ 6:0] peek_address_i,
    output logic [15:0] read_word_o,
    output logic [ 7:0] reply_length_o,
    output logic        has_reply_o
);

  logic [7:0] pushed_q, popped_q;
  logic overflowed_q;

  assign has_words_o   = pushed_q != '0;
  assign has_message_o = has_words_o && !overflowed_q;
  assign has_reply_o   = popped_q != reply_length_o;

  fl_ram #(
      .Width(16),
      .AddressBits(7)
  ) u_message (
      .clk_i,
      .write_i(push_i && !pushed_q[7]),
      .write_address_i(pushed_q[6:0]),
      .write_data_i(push_word_i),
      .read_i(1'b1),
      .read_address_i(message_address_i),
      .read_data_o(message_word_o)
  );

  fl_ram #(
      .Width(16),
      .AddressBits(7)
  ) u_reply (
      .clk_i,
      .write_i(reply_write_i),
      .write_address_i(reply_address_i),
      .write_data_i(reply_word_i),
      .read_i,
      .read_address_i(peek_i ? peek_address_i : popped_q[6:0]),
      .read_data_o(read_word_o)
  );

  always_ff @(posedge clk_i) begin
    if (push_i) begin
      overflowed_q <= pushed_q[7];
      pushed_q <= pushed_q + 8'(!pushed_q[7]);
    end
    if (take_i) last_word_o <= pushed_q[6:0] - 1'b1;
    if (empty_message_i || rst_i) begin
      overflowed_q <= 1'b0;
      pushed_q <= '0;
    end

    if (pop_i && has_reply_o) popped_q <= popped_q + 1'b1;
    if (publish_i) reply_length_o <= reply_words_i;
    if (empty_reply_i || rst_i) begin
      popped_q <= '0;
      reply_length_o <= '0;
    end
  end

endmodule
