// An I/O node with the pins of a G9002A, less its clock select. Drive SO only while `so_drive_o` is
// 1.
//
// Reset:  Synchronous, for three clocks or more. It releases the ports.
// Timing: 30 MHz. The inputs are sampled, and the outputs change, at the end of a good cyclic
//         frame.
module fl_motionnet_io_node
  import fl_motionnet_pkg::*;
(
    input logic clk_i,
    input logic rst_i,

    // All inputs are asynchronous.
    input straps_t       straps_i,
    input logic    [2:0] pmd_i,
    input logic    [3:0] pn_i,      // low gives a port negative logic
    input logic          opdsl_i,   // low for open drain
    input logic          brk_i,
    input logic          soei_i,

    input  logic [1:0] si_i,        // bit 0 is the earlier sample
    output logic [1:0] so_o,
    output logic       so_drive_o,
    output logic       soeh_o,
    output logic       soel_no,
    output logic       dnso_no,
    output logic       tout_no,
    output logic       mrer_no,
    output logic       msel_no,

    input  logic [31:0] port_i,
    output logic [31:0] port_o,
    output logic [31:0] port_drive_o
);

  logic [31:0] negative, levels_q, outputs;
  logic [2:0] pmd_q;

  assign negative = ~{{8{pn_i[3]}}, {8{pn_i[2]}}, {8{pn_i[1]}}, {8{pn_i[0]}}};
  assign soeh_o   = so_drive_o || soei_i;
  assign soel_no  = !soeh_o;

  always_ff @(posedge clk_i) begin
    automatic logic [31:0] wanted = outputs ^ negative;
    pmd_q <= pmd_i;
    levels_q <= port_i ^ negative;
    port_o <= wanted;
    port_drive_o <= ('1 << 8 * input_ports(pmd_q)) & ({32{opdsl_i}} | ~wanted);
    if (rst_i) port_drive_o <= '0;
  end

  receive_t unused_receive;
  logic [8:0] unused_index;
  logic [7:0] unused_control;
  logic [3:0] unused_flags;

  fl_motionnet_node u_node (
      .clk_i,
      .rst_i,
      .straps_i,
      .pmd_i(pmd_q),
      .capacity_i('0),
      .model_i('0),
      .brk_i,
      .si_i,
      .so_o,
      .soe_o(so_drive_o),
      .dnso_no,
      .tout_no,
      .mrer_no,
      .msel_no,
      .inputs_i(levels_q),
      .outputs_o(outputs),
      .cleared_o(unused_flags[0]),
      .receive_o(unused_receive),
      .tick_o(unused_flags[1]),
      .polled_o(unused_flags[2]),
      .message_o(unused_flags[3]),
      .control_o(unused_control),
      .answer_i(1'b0),
      .pending_i(1'b0),
      .reply_words_i('0),
      .reply_index_o(unused_index),
      .reply_byte_i('0)
  );

endmodule
