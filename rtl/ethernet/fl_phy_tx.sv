// Takes bytes to a 50 MHz clock, and makes symbols of them for 100 Mbit/s. The writer must keep the
// FIFO from running dry within a frame. A symbol of four bits lasts two clocks, and `second_o` marks
// the second.
//
// Parameters:
//   Width  Of a symbol: 2 for RMII, and 4 for RGMII.
// Reset:  None: the line goes idle when the FIFO is empty.
// Timing: The outputs change on the rising edge of `phy_clk_i`.
module fl_phy_tx
  import fl_ethernet_pkg::*;
#(
    parameter int Width = 2
) (
    input  logic    clk_i,
    input  to_phy_t bytes_i,
    output logic    room_o,

    input  logic             phy_clk_i,
    output logic             enable_o,
    output logic [Width-1:0] data_o,
    output logic             second_o
);

  octet_t front, octet_q = '0;
  logic [1:0] place_q = '0;
  logic waiting;

  assign enable_o = octet_q.valid;
  assign data_o   = octet_q.data[Width-1:0];
  assign second_o = place_q[0];

  always_ff @(posedge phy_clk_i) begin
    place_q <= place_q + 1'b1;
    if (place_q == '1) octet_q <= waiting ? front : '0;
    else if (Width == 2 || second_o) octet_q.data <= octet_q.data >> Width;
  end

  fl_crossing_fifo u_fifo (
      .write_clk_i(clk_i),
      .push_i(bytes_i.push),
      .data_i(bytes_i.octet),
      .room_o,
      .read_clk_i(phy_clk_i),
      .pop_i(place_q == '1),
      .valid_o(waiting),
      .data_o(front)
  );

endmodule
