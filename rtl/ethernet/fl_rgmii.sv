// An RGMII PHY's pins, at 100 Mbit/s, where a nibble lasts a whole clock of 40 ns.
//
// Both directions keep 10 ns or more between a change and the edge that samples it, so it does not
// matter which of its 2 ns delays the PHY has on. On RXC's falling edge, RX_CTL is DV XOR ER: an error
// ends the frame, whose FCS then fails.
//
// Reset:  None.
// Timing: The bytes are on `clk_i`, the received pins on `rxc_i`, and the sent ones on `clk50_i`.
module fl_rgmii
  import fl_ethernet_pkg::*;
(
    input  logic      clk_i,
    input  to_phy_t   bytes_i,
    output from_phy_t bytes_o,

    input  logic       clk50_i,
    input  logic       rxc_i,
    input  logic       rx_ctl_i,
    input  logic [3:0] rxd_i,
    output logic       txc_o,
    output logic       tx_ctl_o,
    output logic [3:0] txd_o
);

  logic rx_ctl_q, second;
  logic [3:0] rxd_q;

  always_ff @(negedge rxc_i) begin
    rx_ctl_q <= rx_ctl_i;
    rxd_q <= rxd_i;
  end
  always_ff @(negedge clk50_i) txc_o <= !second;

  fl_phy_rx #(
      .Width(4)
  ) u_rx (
      .phy_clk_i(rxc_i),
      .valid_i(rx_ctl_q),
      .data_i(rxd_q),
      .clk_i,
      .arrived_o(bytes_o.arrived),
      .octet_o(bytes_o.octet)
  );

  fl_phy_tx #(
      .Width(4)
  ) u_tx (
      .clk_i,
      .bytes_i,
      .room_o(bytes_o.room),
      .phy_clk_i(clk50_i),
      .enable_o(tx_ctl_o),
      .data_o(txd_o),
      .second_o(second)
  );

endmodule
