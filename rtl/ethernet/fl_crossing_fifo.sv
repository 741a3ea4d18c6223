// A FIFO of eight words between two clocks. A push with no room and
// a pop of nothing do nothing.
//
// Parameters:
//   Width  Of a word.
// Reset:  None: it is empty after configuration.
// Timing: A push shows on the other side after two or three of its clocks, and so does a pop.
module fl_crossing_fifo #(
    parameter int Width = 9
) (
    input  logic             write_clk_i,
    input  logic             push_i,
    input  logic [Width-1:0] data_i,
    output logic             room_o,

    input  logic             read_clk_i,
    input  logic             pop_i,
    output logic             valid_o,
    output logic [Width-1:0] data_o
);

  function automatic logic [3:0] gray(input logic [3:0] count);
    return count ^ (count >> 1);
  endfunction

  logic [Width-1:0] words_q[8];
  logic [3:0] pushes_q = '0, pops_q = '0, pushes_gray_q = '0, pops_gray_q = '0;
  logic [1:0][3:0] pushes_seen_q = '0, pops_seen_q = '0;

  // Full is one lap ahead, which in Gray code inverts the top two bits.
  localparam logic [3:0] OneLapGray = 4'b1100;

  assign room_o  = pushes_gray_q != (pops_seen_q[1] ^ OneLapGray);
  assign valid_o = pops_gray_q != pushes_seen_q[1];
  assign data_o  = words_q[pops_q[2:0]];

  always_ff @(posedge write_clk_i) begin
    pops_seen_q <= {pops_seen_q[0], pops_gray_q};
    if (push_i && room_o) begin
      words_q[pushes_q[2:0]] <= data_i;
      pushes_q <= pushes_q + 4'd1;
      pushes_gray_q <= gray(pushes_q + 4'd1);
    end
  end

  always_ff @(posedge read_clk_i) begin
    pushes_seen_q <= {pushes_seen_q[0], pushes_gray_q};
    if (pop_i && valid_o) begin
      pops_q <= pops_q + 4'd1;
      pops_gray_q <= gray(pops_q + 4'd1);
    end
  end

endmodule
