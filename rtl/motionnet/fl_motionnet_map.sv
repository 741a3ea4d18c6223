// The centre's memory, which clears itself after a reset, and what the status register needs to
// know of it. An access takes two clocks; the lowest client goes first. The CPU reads a copy, at
// any time.
//
// Reset:  Synchronous. `clearing_o` is 1 for 256 clocks after it.
// Timing: `old_o` is valid with `done_o`. `read_data_o` comes a clock after `read_i`.
module fl_motionnet_map
  import fl_motionnet_centre_pkg::*;
(
    input  logic clk_i,
    input  logic rst_i,
    output logic clearing_o,

    input  access_t [ 2:0] access_i,  // steady until done
    output logic    [ 2:0] done_o,
    output logic    [15:0] old_o,

    input  logic        read_i,          // not in two clocks running
    input  logic [ 7:0] read_address_i,
    output logic [15:0] read_data_o,

    output logic any_in_use_o,
    output logic any_error_o,
    output logic any_change_o
);

  logic [2:0] client_q;
  logic [7:0] address_q;
  logic [15:0] clear_q, raise_q, word;
  logic [6:0] in_use_q;
  logic [4:0] change_words_q;
  logic [2:0] error_words_q;
  logic write, fetch;
  access_t chosen;

  assign chosen = access_i[0].valid ? access_i[0] : access_i[1].valid ? access_i[1] : access_i[2];
  assign fetch = chosen.valid && client_q == '0 && !clearing_o;
  // A block RAM cannot read the word that it writes.
  assign write = clearing_o || (client_q != '0 && !read_i);
  assign done_o = read_i ? '0 : client_q;
  assign word = clearing_o ? '0 : old_o & ~clear_q | raise_q;
  assign any_in_use_o = in_use_q != '0;
  assign any_error_o = error_words_q != '0;
  assign any_change_o = change_words_q != '0;

  fl_ram #(
      .Width(16)
  ) u_own (
      .clk_i,
      .write_i(write),
      .write_address_i(address_q),
      .write_data_i(word),
      .read_i(fetch),
      .read_address_i(chosen.address),
      .read_data_o(old_o)
  );

  fl_ram #(
      .Width(16)
  ) u_copy (
      .clk_i,
      .write_i(write),
      .write_address_i(address_q),
      .write_data_i(word),
      .read_i,
      .read_address_i,
      .read_data_o
  );

  always_ff @(posedge clk_i) begin
    if (rst_i) begin
      clearing_o <= 1'b1;
      address_q <= 8'd0;
      client_q <= '0;
      in_use_q <= '0;
      error_words_q <= '0;
      change_words_q <= '0;
    end else if (clearing_o) begin
      address_q  <= address_q + 1'b1;
      clearing_o <= address_q != '1;
    end else if (fetch) begin
      client_q  <= access_i[0].valid ? 3'b001 : access_i[1].valid ? 3'b010 : 3'b100;
      address_q <= chosen.address;
      clear_q   <= chosen.clear;
      raise_q   <= chosen.raise;
    end else if (write) begin
      automatic logic [1:0] step = 2'(word != '0) - 2'(old_o != '0);
      automatic logic [2:0] joined = 3'(word[15]) + 3'(word[7]) - 3'(old_o[15]) - 3'(old_o[7]);
      client_q <= '0;
      if (address_q >= WordInfo && address_q < WordErrors)
        in_use_q <= in_use_q + {{4{joined[2]}}, joined};
      if (address_q[7:2] == WordErrors[7:2]) error_words_q <= error_words_q + {step[1], step};
      if (address_q[7:4] == WordChanges[7:4])
        change_words_q <= change_words_q + {{3{step[1]}}, step};
    end
  end

endmodule
