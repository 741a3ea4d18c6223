// The top of a node's board, with pull-ups on its ports. A 0 in port_i pulls a pad low.
module fl_node_board #(
    parameter int Icebreaker = 0
) (
    input  logic        clk_i,
    input  logic [ 5:0] address_i,
    input  logic        brk_ni,
    input  logic        si_i,
    output logic        so_o,
    output logic        soe_o,
    output logic        timed_out_o,  // its LED is lit
    input  logic [15:0] port_i,
    output logic [31:0] port_o
);

  localparam int Pads = Icebreaker != 0 ? 16 : 32;

  wire si, so;
  wire [Pads-1:0] pads;
  logic [2:0] leds;

  assign si = si_i;
  assign so_o = so;
  assign port_o = ~32'({~pads});
  for (genvar i = 0; i < Pads; i++) begin : g_pad
    pullup u_pull (pads[i]);
    if (i < 16) begin : g_pulled
      assign pads[i] = port_i[i] ? 1'bz : 1'b0;
    end
  end

  if (Icebreaker != 0) begin : g_icebreaker
    fl_icebreaker_node u_board (
        .clk_i,
        .dn_ni(~address_i[4:0]),
        .brk_ni,
        .si_i(si),
        .so_o(so),
        .soe_o,
        .led_o(leds[2:1]),
        .port_io(pads)
    );
    assign {timed_out_o, leds[0]} = {!leds[2], address_i[5]};
  end else begin : g_hx8k
    logic unused_chain;
    // Two input ports and two output ports, with negative logic. The other pins are open.
    fl_hx8k_node u_board (
        .clk_i,
        .dn_ni(~address_i),
        .dnsm_i(1'b1),
        .spd_i(2'b11),
        .pmd_i(3'd2),
        .pn_i(4'b0000),
        .opdsl_i(1'b1),
        .tmd_i(1'b1),
        .tud_ni(1'b1),
        .brk_ni,
        .si_i(si),
        .so_o(so),
        .soe_o,
        .dnso_no(unused_chain),
        .led_o(leds),
        .port_io(pads)
    );
    assign timed_out_o = leds[2];
  end

  logic unused_leds;
  assign unused_leds = ^leds[1:0];

endmodule
