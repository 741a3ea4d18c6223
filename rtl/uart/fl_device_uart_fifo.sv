// A FIFO of 255 characters in block RAM. A push when it is full and a pop when it is empty do
// nothing. `front_o` and `valid_o` show the state of one clock ago.
//
// Reset:  None but `clear_i`.
// Timing: A pushed character shows two clocks later.
module fl_device_uart_fifo
  import fl_device_uart_pkg::*;
(
    input  logic              clk_i,
    input  logic              clear_i,
    input  logic              push_i,
    input  character_t        character_i,
    output logic              full_o,
    input  logic              pop_i,
    output logic              valid_o,
    output character_t        front_o,
    output logic       [15:0] counts_o      // pushes above pops, each modulo 256
);

  logic [7:0] pushes_q, pops_q;

  assign full_o   = pushes_q + 8'd1 == pops_q;
  assign counts_o = {pushes_q, pops_q};

  // The place at `pushes_q` is always free.
  fl_ram #(
      .Width(16),
      .AddressBits(8)
  ) u_ram (
      .clk_i,
      .write_i(push_i),
      .write_address_i(pushes_q),
      .write_data_i(character_i),
      .read_i(1'b1),
      .read_address_i(pops_q),
      .read_data_o(front_o)
  );

  always_ff @(posedge clk_i) begin
    valid_o <= pushes_q != pops_q;
    if (push_i && !full_o) pushes_q <= pushes_q + 1'b1;
    if (pop_i && pushes_q != pops_q) pops_q <= pops_q + 1'b1;
    if (clear_i) begin
      pushes_q <= '0;
      pops_q   <= '0;
      valid_o  <= 1'b0;
    end
  end

endmodule
