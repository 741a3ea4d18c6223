// An I/O node that is in no daisy chain. Its chain output would send for ever, so a node with one
// never comes to rest. Here Verilator drops that logic.
//
// Reset:  As fl_motionnet_io_node.
// Timing: Likewise.
module fl_sim_lone_node
  import fl_motionnet_pkg::*;
(
    input logic clk_i,
    input logic rst_i,

    input straps_t       straps_i,
    input logic    [2:0] pmd_i,
    input logic    [3:0] pn_i,
    input logic          opdsl_i,
    input logic          brk_i,
    input logic          soei_i,

    input  logic [1:0] si_i,
    output logic [1:0] so_o,
    output logic       soeh_o,
    output logic       dnso_no,
    output logic       tout_no,
    output logic       mrer_no,
    output logic       msel_no,

    input  logic [31:0] port_i,
    output logic [31:0] port_o,
    output logic [31:0] port_drive_o
);

  logic [2:0] unused_outputs;
  assign dnso_no = 1'b1;

  fl_motionnet_io_node u_io_node (
      .*,
      .so_drive_o(unused_outputs[0]),
      .soel_no(unused_outputs[1]),
      .dnso_no(unused_outputs[2])
  );

endmodule
