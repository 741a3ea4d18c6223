// A data node: three status ports, an output port, and messages for your own logic.
//
// A message is there while `message_valid_o` is 1. Append the reply's words, if any, then pulse
// `replied_i`; pulse `release_i` when the message has been read, which also ends the reply. Until
// then the node takes no other message. A reply that is not complete within 32 bit times goes with
// the centre's next try, of which there are three. Stop whatever moves while `stop_o` is 1.
//
// Reset:  Synchronous, for three clocks or more. It clears the port and the message.
// Timing: 30 MHz. The message ports are synchronous.
module fl_motionnet_data_node
  import fl_motionnet_pkg::*;
(
    input logic clk_i,
    input logic rst_i,

    input straps_t        straps_i,    // asynchronous, as are brk_i and si_i
    input logic    [ 7:0] capacity_i,  // the longest message: 4 to 128 words, a multiple of 4
    input logic    [11:0] model_i,
    input logic           brk_i,

    input  logic [1:0] si_i,
    output logic [1:0] so_o,
    output logic       soe_o,
    output logic       dnso_no,
    output logic       tout_no,
    output logic       mrer_no,
    output logic       msel_no,

    input  logic [23:0] status_i,
    output logic [ 7:0] port_o,
    output logic        stop_o,

    output logic        message_valid_o,
    output logic [ 7:0] message_words_o,
    input  logic [ 6:0] message_address_i,
    output logic [15:0] message_word_o,     // one clock after its address
    input  logic        append_i,
    input  logic [15:0] append_word_i,
    input  logic        replied_i,
    input  logic        release_i
);

  receive_t receive;
  logic [23:0] unused_outputs;
  logic [8:0] reply_index;
  logic [7:0] control, reply_words, reply_byte;
  logic tick, polled, message, answer, pending;

  fl_motionnet_node u_node (
      .clk_i,
      .rst_i,
      .straps_i,
      .pmd_i(3'd3),
      .capacity_i,
      .model_i,
      .brk_i,
      .si_i,
      .so_o,
      .soe_o,
      .dnso_no,
      .tout_no,
      .mrer_no,
      .msel_no,
      .inputs_i({8'd0, status_i}),
      .outputs_o({port_o, unused_outputs}),
      .cleared_o(stop_o),
      .receive_o(receive),
      .tick_o(tick),
      .polled_o(polled),
      .message_o(message),
      .control_o(control),
      .answer_i(answer),
      .pending_i(pending),
      .reply_words_i(reply_words),
      .reply_index_o(reply_index),
      .reply_byte_i(reply_byte)
  );

  fl_motionnet_mailbox u_mailbox (
      .clk_i,
      .rst_i,
      .receive_i(receive),
      .tick_i(tick),
      .polled_i(polled),
      .message_i(message),
      .control_i(control),
      .answer_o(answer),
      .pending_o(pending),
      .reply_words_o(reply_words),
      .reply_index_i(reply_index),
      .reply_byte_o(reply_byte),
      .valid_o(message_valid_o),
      .words_o(message_words_o),
      .address_i(message_address_i),
      .word_o(message_word_o),
      .append_i,
      .append_word_i,
      .replied_i,
      .release_i
  );

endmodule
