// CRC-32 (IEEE 802.3), one bit a clock: a byte takes eight clocks, during which `busy_o` is 1.
//
// Reset:  None but `clear_i`.
// Timing: Give a byte only while `busy_o` is 0.
module fl_crc32 (
    input  logic        clk_i,
    input  logic        clear_i,
    input  logic        valid_i,
    input  logic [ 7:0] data_i,
    output logic        busy_o,
    output logic [31:0] crc_o     // before the final inversion
);

  localparam logic [31:0] Polynomial = 32'hEDB8_8320;  // lowest power in the top bit

  logic [8:0] shift_q;  // the bits still to go, below a marker bit

  assign busy_o = shift_q[8:1] != '0;

  always_ff @(posedge clk_i) begin
    if (clear_i) begin
      crc_o   <= '1;
      shift_q <= '0;
    end else if (valid_i) begin
      shift_q <= {1'b1, data_i};
    end else if (busy_o) begin
      shift_q <= shift_q >> 1;
      crc_o   <= (crc_o >> 1) ^ (crc_o[0] != shift_q[0] ? Polynomial : '0);
    end
  end

endmodule
