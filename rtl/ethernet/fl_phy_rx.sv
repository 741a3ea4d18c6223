// Makes bytes of a PHY's symbols, and takes them to the core's clock, which must be over 12.5 MHz.
//
// Only a byte's last symbol says whether the frame goes on, because RMII's CRS_DV toggles towards the
// end of one.
//
// Parameters:
//   Width  Of a symbol: 2 for RMII, and 4 for RGMII.
// Reset:  None: it finds the next frame by itself.
// Timing: Symbols are taken on the rising edge of `phy_clk_i`. `arrived_o` lasts one clock of
//         `clk_i`.
module fl_phy_rx
  import fl_ethernet_pkg::*;
#(
    parameter int Width = 2
) (
    input logic             phy_clk_i,
    input logic             valid_i,
    input logic [Width-1:0] data_i,

    input  logic   clk_i,
    output logic   arrived_o,
    output octet_t octet_o
);

  localparam int PlaceBits = $clog2(8 / Width);

  octet_t octet_q = '0;
  logic in_frame_q = 1'b0;
  logic [PlaceBits-1:0] place_q;
  logic whole, unused_room;

  assign whole = in_frame_q && place_q == '1;

  always_ff @(posedge phy_clk_i) begin
    octet_q <= {valid_i, data_i, octet_q.data[7:Width]};
    place_q <= in_frame_q ? place_q + 1'b1 : '0;
    if (whole) in_frame_q <= octet_q.valid;
    else if (octet_q == {1'b1, StartOfFrame}) in_frame_q <= 1'b1;
  end

  fl_crossing_fifo u_fifo (
      .write_clk_i(phy_clk_i),
      .push_i(whole),
      .data_i(octet_q),
      .room_o(unused_room),
      .read_clk_i(clk_i),
      .pop_i(1'b1),
      .valid_o(arrived_o),
      .data_o(octet_o)
  );

endmodule
