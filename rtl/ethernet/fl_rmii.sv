// An RMII PHY's pins, at 100 Mbit/s.
//
// Reset:  None.
// Timing: The bytes are on `clk_i`, and all pins on the rising edge of `ref_clk_i`.
module fl_rmii
  import fl_ethernet_pkg::*;
(
    input  logic      clk_i,
    input  to_phy_t   bytes_i,
    output from_phy_t bytes_o,

    input  logic       ref_clk_i,  // 50 MHz
    input  logic       crs_dv_i,
    input  logic [1:0] rxd_i,
    output logic       tx_en_o,
    output logic [1:0] txd_o
);

  logic unused_second;

  fl_phy_rx #(
      .Width(2)
  ) u_rx (
      .phy_clk_i(ref_clk_i),
      .valid_i(crs_dv_i),
      .data_i(rxd_i),
      .clk_i,
      .arrived_o(bytes_o.arrived),
      .octet_o(bytes_o.octet)
  );

  fl_phy_tx #(
      .Width(2)
  ) u_tx (
      .clk_i,
      .bytes_i,
      .room_o(bytes_o.room),
      .phy_clk_i(ref_clk_i),
      .enable_o(tx_en_o),
      .data_o(txd_o),
      .second_o(unused_second)
  );

endmodule
