// Shares the LBP16 engine between two links, a whole datagram at a time. If both wait, they take turns.
//
// Reset:  Synchronous, to no grant.
// Timing: A grant comes a clock after the request, and lasts until a clock after `done_i`.
module fl_link_arbiter (
    input  logic       clk_i,
    input  logic       rst_i,
    input  logic [1:0] request_valid_i,
    input  logic       done_i,
    output logic [1:0] grant_o
);

  logic latest_q;

  always_ff @(posedge clk_i) begin
    if (rst_i || done_i) begin
      grant_o <= '0;
    end else if (grant_o == '0 && request_valid_i != '0) begin
      automatic logic second = request_valid_i == '1 ? !latest_q : request_valid_i[1];
      grant_o  <= {second, !second};
      latest_q <= second;
    end
    if (rst_i) latest_q <= 1'b0;
  end

endmodule
