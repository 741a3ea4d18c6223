// Works out, as a datagram goes by, how many bytes fl_lbp16 will answer it with.
//
// Reset:  None but `clear_i`, which must come before each datagram.
// Timing: `size_o` is right a clock after the last byte.
module fl_lbp16_reply_size (
    input  logic        clk_i,
    input  logic        clear_i,
    input  logic        valid_i,
    input  logic [ 7:0] data_i,
    output logic [19:0] size_o
);

  logic [6:0] count_q;
  logic [9:0] skip_q, pending_q, data_bytes;
  logic high_q;

  assign data_bytes = 10'(count_q) << data_i[1:0];

  always_ff @(posedge clk_i) begin
    if (clear_i) begin
      skip_q <= '0;
      high_q <= 1'b0;
      size_o <= '0;
    end else if (valid_i && skip_q != '0) begin
      skip_q <= skip_q - 1'b1;
      if (skip_q == 10'd1) size_o <= size_o + 20'(pending_q);
    end else if (valid_i && !high_q) begin
      high_q  <= 1'b1;
      count_q <= data_i[6:0];
    end else if (valid_i) begin
      high_q <= 1'b0;
      skip_q <= (data_i[7] ? data_bytes : '0) + (data_i[6] ? 10'd2 : '0);
      // A read that has an address counts once that has come.
      pending_q <= data_i[7] ? '0 : data_bytes;
      if (data_i[7:6] == '0) size_o <= size_o + 20'(data_bytes);
    end
  end

endmodule
