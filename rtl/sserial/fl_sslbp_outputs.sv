// The host's side of the CS and interface registers, and the copy of them that goes on the wire.
//
// `snapshot_i` copies the registers of the channels in `mask_i`, one word a clock: CS of every
// channel first, then interface 0, and so on. The host must not write while `busy_o` is 1, so a
// frame never mixes data from before and after its command.
//
// Parameters:
//   SlotBits  The channels are held in 2^SlotBits slots.
//   WordBits  A channel has 2^WordBits registers.
// Reset:  Synchronous. It ends a snapshot, and keeps the registers.
// Timing: `fetched_o` comes a clock after `fetch_i`.
module fl_sslbp_outputs #(
    parameter int SlotBits = 3,
    parameter int WordBits = 2
) (
    input logic clk_i,
    input logic rst_i,

    input logic                write_i,
    input logic [         2:0] write_channel_i,
    input logic [WordBits-1:0] write_word_i,
    input logic [        31:0] write_data_i,

    input  logic       snapshot_i,
    input  logic [7:0] mask_i,
    output logic       busy_o,

    input  logic                fetch_i,
    input  logic [SlotBits-1:0] fetch_channel_i,
    input  logic [WordBits-1:0] fetch_word_i,
    output logic [        31:0] fetched_o
);

  logic [SlotBits+WordBits-1:0] next_q;
  logic [WordBits+2:0] read_address, store_address_q;
  logic [31:0] copied;
  logic store_q;

  assign read_address = {next_q[SlotBits+:WordBits], 3'(next_q[SlotBits-1:0])};

  fl_ram #(
      .Width(32),
      .AddressBits(WordBits + 3)
  ) u_written (
      .clk_i,
      .write_i,
      .write_address_i({write_word_i, write_channel_i}),
      .write_data_i,
      .read_i(busy_o),
      .read_address_i(read_address),
      .read_data_o(copied)
  );

  fl_ram #(
      .Width(32),
      .AddressBits(WordBits + 3)
  ) u_copy (
      .clk_i,
      .write_i(store_q),
      .write_address_i(store_address_q),
      .write_data_i(copied),
      .read_i(fetch_i),
      .read_address_i({fetch_word_i, 3'(fetch_channel_i)}),
      .read_data_o(fetched_o)
  );

  always_ff @(posedge clk_i) begin
    store_q <= 1'b0;
    if (rst_i || snapshot_i) begin
      busy_o <= !rst_i;
      next_q <= '0;
    end else if (busy_o) begin
      store_q <= mask_i[read_address[2:0]];
      store_address_q <= read_address;
      next_q <= next_q + 1'b1;
      busy_o <= next_q != '1;
    end
  end

endmodule
