// Block RAM with one write port and one registered read port, zero after configuration.
// A read of the address that is being written returns an undefined value.
//
// Parameters:
//   Width        Of a word.
//   AddressBits  There are 2^AddressBits words.
// Reset:  None.
// Timing: `read_data_o` comes a clock after `read_i`, and stands until the next read.
module fl_ram #(
    parameter int Width = 8,
    parameter int AddressBits = 8
) (
    input  logic                   clk_i,
    input  logic                   write_i,
    input  logic [AddressBits-1:0] write_address_i,
    input  logic [      Width-1:0] write_data_i,
    input  logic                   read_i,
    input  logic [AddressBits-1:0] read_address_i,
    output logic [      Width-1:0] read_data_o
);

  (* no_rw_check, ram_style = "block" *) logic [Width-1:0] memory[2**AddressBits];

  initial for (int i = 0; i < 2 ** AddressBits; i++) memory[i] = '0;

  always_ff @(posedge clk_i) begin
    if (read_i) read_data_o <= memory[read_address_i];
    if (write_i) memory[write_address_i] <= write_data_i;
  end

endmodule
