// Holds up to 127 frames that have checked out, with 8 KiB of payload between them. A frame that does
// not fit is dropped whole.
//
// Reset:  Synchronous, to empty.
// Timing: `waiting_o` rises two clocks after `keep_i`.
module fl_ethernet_queue
  import fl_ethernet_pkg::*;
(
    input logic clk_i,
    input logic rst_i,

    input  logic       payload_i,
    input  logic [7:0] data_i,
    input  logic       keep_i,
    input  logic       drop_i,
    input  job_t       job_i,
    output logic       overflow_o,

    // `job_o` stands from `waiting_o` until `finish_i`, and `waiting_o` is wrong for a clock after that.
    output logic       waiting_o,
    output job_t       job_o,
    input  logic       finish_i,
    output logic [7:0] data_o,
    input  logic       next_i      // `data_o` is the next byte from the next clock on
);

  logic [RingBits-1:0] write_q, kept_q, read_q, read_d;
  logic [6:0] pushes_q, pops_q;
  logic spilt_q, ring_full, keep;

  assign ring_full = write_q + 1'b1 == read_q;
  assign keep = keep_i && !spilt_q && pushes_q + 1'b1 != pops_q;
  assign overflow_o = keep_i && !keep;
  assign read_d = read_q + RingBits'(next_i);

  fl_ram #(
      .Width(8),
      .AddressBits(RingBits)
  ) u_ring (
      .clk_i,
      .write_i(payload_i),
      .write_address_i(write_q),
      .write_data_i(data_i),
      .read_i(1'b1),
      .read_address_i(read_d),
      .read_data_o(data_o)
  );

  fl_ram #(
      .Width($bits(job_t)),
      .AddressBits(7)
  ) u_jobs (
      .clk_i,
      .write_i(keep),
      .write_address_i(pushes_q),
      .write_data_i(job_i),
      .read_i(1'b1),
      .read_address_i(pops_q),
      .read_data_o(job_o)
  );

  always_ff @(posedge clk_i) begin
    read_q <= read_d;
    waiting_o <= pushes_q != pops_q;
    if (finish_i) pops_q <= pops_q + 1'b1;
    if (payload_i && ring_full) spilt_q <= 1'b1;
    else if (payload_i) write_q <= write_q + 1'b1;

    if (keep) begin
      kept_q   <= write_q;
      pushes_q <= pushes_q + 7'd1;
    end else if (keep_i || drop_i) begin
      write_q <= kept_q;
      spilt_q <= 1'b0;
    end
    if (rst_i) begin
      write_q <= '0;
      kept_q <= '0;
      read_q <= '0;
      pushes_q <= '0;
      pops_q <= '0;
      spilt_q <= 1'b0;
      waiting_o <= 1'b0;
    end
  end

endmodule
