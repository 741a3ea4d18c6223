// The Motionnet centre on the register bus. docs/motionnet.md has the map.
module fl_motionnet_module
  import fl_motionnet_pkg::*;
#(
    parameter int ClockHz = 30_000_000
) (
    input  logic                    clk_i,
    input  logic                    rst_i,
    input  fl_bus_pkg::bus_t        bus_i,
    output logic             [31:0] read_data_o,
    output logic                    stall_o,      // no access in the next clock
    input  logic                    bite_i,
    input  centre_in_t              pins_i,
    output centre_out_t             pins_o
);

  if (ClockHz != 30_000_000) begin : g_bad_clock
    $error("Motionnet needs a clock of 30 MHz");
  end

  localparam logic [7:0] Page = fl_hm2_pkg::PageMotionnet;
  localparam logic [1:0] Speed20Mbps = 2'd3;

  fl_motionnet_centre_pkg::outcome_e outcome;
  logic [31:0] control_q;
  logic [15:0] word, scratch_q;
  logic [7:0] reply_length;
  logic [1:0] speed_q;
  logic in_map, in_reply, at_control, from_centre_q;

  assign in_map = bus_i.page[7:2] == Page[7:2];
  assign in_reply = bus_i.page[7:1] == Page[7:1] + 7'd3;
  assign at_control = bus_i.page == Page + 8'd4 && bus_i.index == '0;
  assign read_data_o = from_centre_q ? 32'(word) : control_q;

  always_ff @(posedge clk_i) begin
    if (bus_i.write && at_control) begin
      scratch_q <= bus_i.data[31:16];
      speed_q   <= bus_i.data[1:0];
    end
    if (bus_i.read) begin
      from_centre_q <= in_map || in_reply;
      control_q <= at_control ? {scratch_q, reply_length, 1'b0, outcome, 2'b00, speed_q} : '0;
    end
    if (rst_i) begin
      scratch_q <= '0;
      speed_q   <= Speed20Mbps;
    end
  end

  fl_motionnet_centre u_centre (
      .clk_i,
      .rst_i,
      .speed_i(speed_q),
      .halt_i(bite_i),
      .read_i(bus_i.read && (in_map || in_reply)),
      .write_i(bus_i.write && in_map),
      .address_i({bus_i.page[1:0], bus_i.index}),
      .lanes_i(2'b11),
      .data_i(bus_i.data[15:0]),
      .data_o(word),
      .busy_o(stall_o),
      .peek_i(in_reply),
      .reply_length_o(reply_length),
      .outcome_o(outcome),
      .pins_i,
      .pins_o
  );

  logic unused_bus;
  assign unused_bus = bus_i.open;

endmodule
