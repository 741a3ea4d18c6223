// The CS and interface registers as the host reads them.
//
// A channel receives into one of two banks while the host sees the other; publishing swaps them
// and writes CS in the same clock. A stopped channel shows a blank bank instead.
//
// Parameters:
//   Channels  1 to 8.
//   WordBits  A channel has 2^WordBits registers.
// Reset:  Synchronous. Every channel then shows as stopped.
// Timing: `read_data_o` comes a clock after `read_i`.
module fl_sslbp_inputs #(
    parameter int Channels = 8,
    parameter int WordBits = 2
) (
    input logic clk_i,
    input logic rst_i,

    input logic [2:0] channel_i,
    input logic bank_i,
    input logic [WordBits-1:0] word_i,
    input logic [3:0] lanes_i,  // the bytes of data_i to store
    input logic [31:0] data_i,
    input logic publish_i,  // data_i is the new CS
    input logic show_i,  // with publish_i: bank_i is complete
    input logic keep_last_i,  // with show_i: interface 2 stays in the bank where it is
    input logic blank_i,

    input  logic                read_i,
    input  logic [         2:0] read_channel_i,
    input  logic [WordBits-1:0] read_word_i,
    output logic [        31:0] read_data_o
);

  // Regions 0 and 1 are the banks.
  localparam logic [1:0] RegionCs = 2'd2, RegionBlank = 2'd3;
  localparam int Words = 2 ** WordBits;
  localparam logic [31:0] StoppedCs = 32'h0000_C100;

  (* no_rw_check, ram_style = "block" *) logic [31:0] memory[32*Words];
  initial begin
    for (int i = 0; i < 32 * Words; i++)
    memory[i] = i >= 24 * Words && i % Words == 0 ? StoppedCs : '0;
  end

  logic [7:0] has_cs_q, has_data_q, bank_q, last_bank_q;

  always_ff @(posedge clk_i) begin
    if (read_i) begin
      automatic logic [1:0] region = RegionBlank;
      if (read_word_i == '0 && has_cs_q[read_channel_i]) region = RegionCs;
      if (read_word_i != '0 && has_data_q[read_channel_i]) begin
        region = {
          1'b0, read_word_i == WordBits'(3) ? last_bank_q[read_channel_i] : bank_q[read_channel_i]
        };
      end
      read_data_o <= memory[{region, read_channel_i, read_word_i}];
    end

    if (lanes_i != '0) begin
      for (int lane = 0; lane < 4; lane++) begin
        if (lanes_i[lane]) begin
          memory[{
            publish_i?RegionCs : 2'(bank_i), channel_i, word_i
          }][8*lane+:8] <= data_i[8*lane+:8];
        end
      end
    end
  end

  always_ff @(posedge clk_i) begin
    if (rst_i) begin
      has_cs_q <= '0;
      has_data_q <= '0;
      bank_q <= '0;
      last_bank_q <= '0;
    end else if (publish_i || blank_i) begin
      for (int c = 0; c < Channels; c++) begin
        if (channel_i == 3'(c)) begin
          has_cs_q[c] <= !blank_i;
          if (blank_i || show_i) begin
            has_data_q[c] <= !blank_i;
            bank_q[c] <= bank_i;
          end
          if (show_i && !keep_last_i) last_bank_q[c] <= bank_i;
        end
      end
    end
  end

endmodule
