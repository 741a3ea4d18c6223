// A square wave on an output, and a count of the rising edges on an input.
//
//   Register 0  Half the period, in clocks. 0 stops the wave, low.
//   Register 1  The count. It is read only.
//
// Parameters:
//   Module   Its entry in the card: the base address, and the number of instances.
//   ClockHz  The rate of `clk_i`.
// Reset:  Synchronous. It stops every wave, as a bite does, and clears the counts.
// Timing: As fl_bus_pkg says. It never holds an access back.
module pulser #(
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

  localparam int Units = Module.unit_count;
  localparam logic [7:0] PageHalfPeriod = Module.page;
  localparam logic [7:0] PageCount = Module.page + 8'd1;

  logic [Units-1:0][31:0] half_period_q, left_q, count_q;
  logic [Units-1:0] before_q;

  assign stall_o = 1'b0;

  always_ff @(posedge clk_i) begin
    // All the modules' answers are ORed, so it must be 0 for another module's address.
    answer_o <= '0;

    for (int i = 0; i < Units; i++) begin
      left_q[i] <= left_q[i] - 1'b1;
      if (left_q[i] <= 32'd1 || half_period_q[i] == '0) begin
        left_q[i] <= half_period_q[i];
        pins_o[i][0] <= !pins_o[i][0] && half_period_q[i] != '0;
      end

      before_q[i] <= pins_i[i][0];
      if (pins_i[i][0] && !before_q[i]) count_q[i] <= count_q[i] + 1'b1;

      if (bus_i.index == 6'(i)) begin
        if (bus_i.write && bus_i.page == PageHalfPeriod) half_period_q[i] <= bus_i.data;
        if (bus_i.read && bus_i.page == PageHalfPeriod) answer_o <= half_period_q[i];
        if (bus_i.read && bus_i.page == PageCount) answer_o <= count_q[i];
      end
    end

    if (rst_i || bite_i) half_period_q <= '0;
    if (rst_i) count_q <= '0;
  end

  logic unused_inputs;
  assign unused_inputs = bus_i.open && ClockHz != 0;

endmodule
