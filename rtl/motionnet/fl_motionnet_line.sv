// All that knows how a frame looks on the wire. To use another wire format, replace this module.
//
// Parameters:
//   Centre  1 in the centre, and 0 in a node.
// Reset:  Synchronous. It lets go of the line.
// Timing: 30 MHz. transmit_t and receive_t give the contract.
module fl_motionnet_line
  import fl_motionnet_pkg::*;
#(
    parameter logic Centre = 1'b0
) (
    input  logic       clk_i,
    input  logic       rst_i,
    input  logic [1:0] speed_i,
    output logic       tick_o,   // three times in two bits

    input  transmit_t       transmit_i,
    output logic      [8:0] transmit_index_o,
    output logic            sending_o,

    input  logic     [5:0] receive_salt_i,
    input  logic     [8:0] receive_length_i,
    output receive_t       receive_o,

    input  logic [1:0] line_i,   // synchronous
    output logic [1:0] line_o,
    output logic       enable_o
);

  logic [2:0] prescale_q;
  always_ff @(posedge clk_i) begin
    prescale_q <= rst_i ? '0 : prescale_q + 1'b1;
    tick_o <= (prescale_q & (3'b111 >> speed_i)) == '0;
  end

  fl_motionnet_tx u_tx (
      .clk_i,
      .rst_i,
      .speed_i,
      .frame_i(transmit_i),
      .index_o(transmit_index_o),
      .busy_o (sending_o),
      .line_o,
      .enable_o
  );

  fl_motionnet_rx #(
      .Centre(Centre)
  ) u_rx (
      .clk_i,
      .rst_i,
      .speed_i,
      .line_i,
      .salt_i  (receive_salt_i),
      .length_i(receive_length_i),
      .frame_o (receive_o)
  );

endmodule
