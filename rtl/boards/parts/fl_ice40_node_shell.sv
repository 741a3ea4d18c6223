// All of an iCE40 I/O node but its clock and the choice of its settings.
//
// Parameters:
//   Pads  The port bits that have pads. The others read 1.
// Reset:  Its own, by fl_board_reset. With no lock, the ports and SOE are off at once.
// Timing: 30 MHz. All inputs are asynchronous.
module fl_ice40_node_shell
  import fl_motionnet_pkg::*;
#(
    parameter int Pads = 32
) (
    input logic clk_i,
    input logic locked_i,

    input straps_t       straps_i,
    input logic    [2:0] pmd_i,
    input logic    [3:0] pn_i,
    input logic          opdsl_i,
    input logic          brk_i,

    input  wire             si_i,
    output wire             so_o,
    output logic            soe_o,
    output logic            dnso_no,
    output logic [     2:0] monitor_no,  // TOUT, MRER, MSEL from the top
    inout  wire  [Pads-1:0] port_io
);

  logic [31:0] level, value, drive;
  logic [1:0] si, so, unused_enables;
  logic rst, soe;

  fl_board_reset u_reset (
      .clk_i,
      .locked_i,
      .rst_o(rst)
  );

  fl_ice40_input u_si (
      .clk_i,
      .pad_i(si_i),
      .samples_o(si)
  );

  fl_ice40_output u_so (
      .clk_i,
      .levels_i(so),
      .pad_o(so_o)
  );

  logic soe_q;
  always_ff @(posedge clk_i) soe_q <= soe;
  assign soe_o = soe_q && locked_i;

  fl_motionnet_io_node u_node (
      .clk_i,
      .rst_i(rst),
      .straps_i,
      .pmd_i,
      .pn_i,
      .opdsl_i,
      .brk_i,
      .soei_i(1'b0),
      .si_i(si),
      .so_o(so),
      .so_drive_o(unused_enables[0]),
      .soeh_o(soe),
      .soel_no(unused_enables[1]),
      .dnso_no,
      .tout_no(monitor_no[2]),
      .mrer_no(monitor_no[1]),
      .msel_no(monitor_no[0]),
      .port_i(level),
      .port_o(value),
      .port_drive_o(drive)
  );

  for (genvar i = 0; i < 32; i++) begin : g_port
    if (i < Pads) begin : g_pad
      assign port_io[i] = drive[i] && locked_i ? value[i] : 1'bz;
      assign level[i]   = port_io[i];
    end else begin : g_no_pad
      logic unused_output;
      assign level[i] = 1'b1;
      assign unused_output = drive[i] ^ value[i];
    end
  end

endmodule
