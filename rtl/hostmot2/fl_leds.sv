// The HostMot2 LED register: LED 0 is bit 31, LED 1 bit 30, and so on. 1 is lit.
//
// Parameters:
//   Leds  1 to 32.
//   Page  Bits 15..8 of the address.
// Reset:  Synchronous, to dark.
// Timing: As fl_bus_pkg says.
module fl_leds
  import fl_hm2_pkg::*;
#(
    parameter int Leds = 4,
    parameter logic [7:0] Page = PageLed
) (
    input  logic                        clk_i,
    input  logic                        rst_i,
    input  fl_bus_pkg::bus_t            bus_i,
    output logic             [    31:0] read_data_o,
    output logic             [Leds-1:0] led_o
);

  always_ff @(posedge clk_i) begin
    if (bus_i.read || bus_i.write) begin
      automatic logic selected = bus_i.page == Page && bus_i.index == '0;
      read_data_o <= '0;
      for (int i = 0; i < Leds; i++) begin
        if (selected) read_data_o[31-i] <= led_o[i];
        if (selected && bus_i.write) led_o[i] <= bus_i.data[31-i];
      end
    end
    if (rst_i) led_o <= '0;
  end

  logic unused_bus;
  assign unused_bus = ^{bus_i.open, bus_i.data};

endmodule
