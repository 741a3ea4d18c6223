// The smart-serial master as a module of a card. Its inputs are the channels' RX. Its outputs are their
// TX, and from number 17 their TX enables, which are low while they send.
//
// Parameters:
//   Module    Its entry in the card.
//   ClockHz   The rate of `clk_i`.
//   Channels  1 to 8.
// Reset:  As fl_sslbp. A bite changes nothing here.
// Timing: It holds accesses back while it copies the outputs for a command.
module fl_sserial_module #(
    parameter fl_card_pkg::module_t Module = '0,
    parameter int ClockHz = 30_000_000,
    parameter int Channels = 8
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

  logic [Channels-1:0] tx, tx_enable;
  assign pins_o = {~tx_enable, 16'(tx)};

  fl_sslbp #(
      .Channels(Channels),
      .ClockHz(ClockHz),
      .Wide(Module.tag == fl_hm2_pkg::TagWideSerial),
      .Page(Module.page)
  ) u_serial (
      .clk_i,
      .rst_i,
      .bus_i,
      .read_data_o(answer_o),
      .stall_o,
      .rx_i(pins_i),
      .tx_o(tx),
      .tx_enable_o(tx_enable)
  );

  logic unused_bite;
  assign unused_bite = bite_i;

endmodule
