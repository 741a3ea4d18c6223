// A node's address: from its pins, or from the node before it in a daisy chain.
//
// The chain carries an 8N1 character at 1.25 Mbaud every 17 us: 0x80 plus the next address. Two
// equal ones in a row are believed.
//
// Reset:  Synchronous. The address is then unknown.
// Timing: An address from the pins is known a clock later.
module fl_motionnet_address (
    input  logic       clk_i,
    input  logic       rst_i,
    input  logic       from_pins_i,
    input  logic [5:0] pins_ni,
    input  logic       chain_i,      // asynchronous
    output logic       chain_o,
    output logic [5:0] address_o,
    output logic       known_o
);

  localparam int BitTime = 48;
  localparam logic [1:0] Marker = 2'b10;  // above the address in a character

  logic [8:0] pause_q;
  logic [7:0] heard, previous_q;
  logic valid, no_stop, unused_ready, unused_half;

  fl_uart_rx #(
      .BitTime(BitTime)
  ) u_rx (
      .clk_i,
      .rst_i(rst_i || from_pins_i),
      .rx_i({2{chain_i}}),
      .valid_o(valid),
      .data_o(heard),
      .no_stop_o(no_stop)
  );

  fl_uart_tx #(
      .BitTime(BitTime)
  ) u_tx (
      .clk_i,
      .rst_i,
      .valid_i(known_o && pause_q == '0),
      .data_i({Marker, address_o + 1'b1}),
      .ready_o(unused_ready),
      .tx_o({unused_half, chain_o})
  );

  always_ff @(posedge clk_i) begin
    pause_q <= known_o ? pause_q + 1'b1 : '0;
    if (from_pins_i) begin
      known_o   <= 1'b1;
      address_o <= ~pins_ni;
    end else if (valid) begin
      previous_q <= no_stop ? '0 : heard;
      if (!no_stop && heard == previous_q && heard[7:6] == Marker) begin
        known_o   <= 1'b1;
        address_o <= heard[5:0];
      end
    end
    if (rst_i) begin
      known_o <= 1'b0;
      previous_q <= '0;
    end
  end

endmodule
