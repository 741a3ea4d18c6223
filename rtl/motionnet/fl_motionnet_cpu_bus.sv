// The Motionnet centre behind the G9001A's four asynchronous CPU buses.
//
//   if_i  CPU    strobe     A8..A1    width  wrq_no
//   0     68000  a_i[0]     inverted  16     low when done (DTACK); wr_ni is R/W
//   1     H8     RD and WR  inverted  16     low until done
//   2     8086   RD and WR            16     low until done
//   3     Z80    RD and WR            8      low until done
//
// The data of a write must be valid two clocks into the strobe. A CPU that cannot wait must hold a
// strobe for six clocks, and begin none while `ifb_no` is low. A pause lasts two clocks or more.
//
// Reset:  Synchronous, as for fl_motionnet_centre.
// Timing: 30 MHz. The CPU's signals are asynchronous.
module fl_motionnet_cpu_bus
  import fl_motionnet_pkg::*;
(
    input logic       clk_i,
    input logic       rst_i,
    input logic [1:0] if_i,
    input logic [1:0] spd_i,

    input  logic        cs_ni,
    input  logic        rd_ni,
    input  logic        wr_ni,
    input  logic [ 8:0] a_i,
    input  logic [15:0] d_i,
    output logic [15:0] d_o,
    output logic        d_drive_o,
    output logic        wrq_no,
    output logic        ifb_no,

    input  centre_in_t  pins_i,
    output centre_out_t pins_o
);

  localparam logic [1:0] Bus68000 = 2'd0, BusZ80 = 2'd3;

  logic [15:0] word;
  logic [ 1:0] strobe_q;
  logic narrow, high, strobe, busy, access, accessed_q, done_q;

  assign narrow = if_i == BusZ80;
  assign high = narrow && a_i[0];
  assign strobe = !cs_ni && (if_i == Bus68000 ? !a_i[0] : !rd_ni || !wr_ni);
  assign access = strobe_q[1] && !accessed_q && !done_q && !busy;
  assign d_drive_o = strobe && wr_ni;
  assign wrq_no = !(strobe && done_q == (if_i == Bus68000));
  assign ifb_no = !busy;

  always_ff @(posedge clk_i) begin
    strobe_q   <= {strobe_q[0], strobe};
    accessed_q <= access;
    if (accessed_q) begin
      done_q <= 1'b1;
      d_o <= {word[15:8], high ? word[15:8] : word[7:0]};
    end
    if (!strobe_q[0] && done_q) begin
      done_q <= 1'b0;
      strobe_q[1] <= 1'b0;
    end
    if (rst_i) begin
      strobe_q <= '0;
      accessed_q <= 1'b0;
      done_q <= 1'b0;
    end
  end

  fl_motionnet_centre_pkg::outcome_e unused_outcome;
  logic [7:0] unused_length;

  fl_motionnet_centre u_centre (
      .clk_i,
      .rst_i,
      .speed_i(spd_i),
      .halt_i(1'b0),
      .read_i(access && wr_ni),
      .write_i(access && !wr_ni),
      .address_i(if_i[1] ? a_i[8:1] : ~a_i[8:1]),
      .lanes_i(narrow ? {high, !high} : 2'b11),
      .data_i(narrow ? {2{d_i[7:0]}} : d_i),
      .data_o(word),
      .busy_o(busy),
      .peek_i(1'b0),
      .reply_length_o(unused_length),
      .outcome_o(unused_outcome),
      .pins_i,
      .pins_o
  );

endmodule
