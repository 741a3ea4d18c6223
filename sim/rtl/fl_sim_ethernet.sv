// Ethernet in front of the fast path's engine, beside its datagram port. The PHY's pins are as in
// fl_sim_board.
module fl_sim_ethernet #(
    parameter int Width = 2  // 4 for RGMII
) (
    input  logic       clk_i,
    input  logic       rst_i,
    input  logic [6:0] phy_i,
    output logic [5:0] phy_o,

    input  logic       port_valid_i,
    output logic       port_granted_o,
    output logic       request_valid_o,  // only while the port is not granted
    output logic [7:0] request_data_o,
    output logic       request_last_o,
    input  logic       request_ready_i,
    input  logic       reply_valid_i,
    input  logic [7:0] reply_data_i,
    input  logic       done_i,
    output logic       damaged_o,
    output logic       ignored_o
);

  fl_ethernet_pkg::from_phy_t from_phy;
  fl_ethernet_pkg::to_phy_t   to_phy;
  logic granted, valid;

  assign request_valid_o = valid && granted;

  fl_link_arbiter u_arbiter (
      .clk_i,
      .rst_i,
      .request_valid_i({valid, port_valid_i}),
      .done_i,
      .grant_o({granted, port_granted_o})
  );

  fl_ethernet_link u_link (
      .clk_i,
      .rst_i,
      .phy_i(from_phy),
      .phy_o(to_phy),
      .request_valid_o(valid),
      .request_data_o,
      .request_last_o,
      .request_ready_i(request_ready_i && granted),
      .reply_valid_i(reply_valid_i && granted),
      .reply_data_i,
      .done_i(done_i && granted),
      .damaged_o,
      .ignored_o
  );

  if (Width == 2) begin : g_rmii
    logic unused_pins;
    assign unused_pins = ^{phy_i[6:5], phy_i[1]};
    assign phy_o[5:3]  = '0;

    fl_rmii u_phy (
        .clk_i,
        .bytes_i(to_phy),
        .bytes_o(from_phy),
        .ref_clk_i(phy_i[0]),
        .crs_dv_i(phy_i[2]),
        .rxd_i(phy_i[4:3]),
        .tx_en_o(phy_o[0]),
        .txd_o(phy_o[2:1])
    );
  end else begin : g_rgmii
    fl_rgmii u_phy (
        .clk_i,
        .bytes_i(to_phy),
        .bytes_o(from_phy),
        .clk50_i(phy_i[0]),
        .rxc_i(phy_i[1]),
        .rx_ctl_i(phy_i[2]),
        .rxd_i(phy_i[6:3]),
        .txc_o(phy_o[5]),
        .tx_ctl_o(phy_o[0]),
        .txd_o(phy_o[4:1])
    );
  end

endmodule
