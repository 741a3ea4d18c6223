// The device UARTs as a module of a card. A unit's input is RX. Its outputs are TX, and TX enable, which
// is low while it sends.
//
// Parameters:
//   Module   Its entry in the card.
//   ClockHz  The rate of `clk_i`.
// Reset:  As fl_device_uart. A bite changes nothing here.
// Timing: It never holds an access back.
module fl_uart_module #(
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

  if (Module.unit_count > 8) begin : g_bad_count
    $error("A configuration has at most 8 device UARTs");
  end

  logic [31:0] answers[Module.unit_count];
  always_comb begin
    answer_o = '0;
    for (int i = 0; i < Module.unit_count; i++) answer_o |= answers[i];
  end
  assign stall_o = 1'b0;

  for (genvar i = 0; i < Module.unit_count; i++) begin : g_uart
    logic tx, enable;
    assign pins_o[i] = {!enable, tx};

    fl_device_uart #(
        .Index(i),
        .Page (Module.page)
    ) u_uart (
        .clk_i,
        .rst_i,
        .bus_i,
        .read_data_o(answers[i]),
        .rx_i(pins_i[i]),
        .tx_o(tx),
        .enable_o(enable)
    );
  end

  logic unused_bite, unused_clock;
  assign unused_bite  = bite_i;
  assign unused_clock = ClockHz != 0;

endmodule
