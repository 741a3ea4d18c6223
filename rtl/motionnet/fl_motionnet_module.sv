// The Motionnet centre as a module of a card. docs/motionnet-gateware.md has the map. Its pins are a
// centre_in_t and a centre_out_t, on pads of their own.
//
// Parameters:
//   Module   Its entry in the card.
//   ClockHz  The rate of `clk_i`. It must be 30 MHz.
// Reset:  As fl_motionnet_centre, at 20 Mbps. A bite stops the cycle.
// Timing: It holds accesses back while the centre carries out a write.
module fl_motionnet_module #(
    parameter fl_card_pkg::module_t Module = '0,
    parameter int ClockHz = 30_000_000
) (
    input  logic                    clk_i,
    input  logic                    rst_i,
    input  fl_bus_pkg::bus_t        bus_i,
    output logic             [31:0] answer_o,
    output logic                    stall_o,
    input  logic                    bite_i,

    input  logic [Module.unit_count-1:0][ Module.inputs-1:0] pins_i,
    output logic [Module.unit_count-1:0][Module.outputs-1:0] pins_o
);

  if (ClockHz != 30_000_000) begin : g_bad_clock
    $error("Motionnet needs a clock of 30 MHz");
  end
  if (Module.instances != 8'd1) begin : g_bad_count
    $error("A configuration has at most one Motionnet centre");
  end
  if (Module.page[2:0] != '0) begin : g_bad_page
    $error("Motionnet's base must be a multiple of 0x800");
  end

  localparam logic [7:0] Page = Module.page;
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
  assign answer_o = from_centre_q ? 32'(word) : control_q;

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
