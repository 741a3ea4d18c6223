// The simulator's fast path: the controller with its datagram port.
//
// Bits 0 to 47 of the pin vectors are I/O pins, 48 to 51 the Motionnet centre's inputs and 52 to 59
// its outputs. Bit 61 is a probe for the benchmark: 1 while the smart-serial command register is
// not 0.
module fl_sim_top
  import fl_hm2_pkg::*;
#(
    parameter int Variant = 0,
    parameter int ClockHz = 30_000_000,
    parameter int PhyWidth = 0,  // adds Ethernet: 2 is RMII, and 4 RGMII
    localparam config_t Config = Variant == 1 ? fl_configs_pkg::two_7i77() :
        Variant == 2 ? fl_configs_pkg::eight_channels() :
        Variant == 3 ? fl_configs_pkg::one_channel() :
        Variant == 7 ? fl_configs_pkg::with_wide_serial(
        fl_configs_pkg::eight_channels()
    ) : Variant == 5 ? fl_configs_pkg::uarts_only() : fl_configs_pkg::with_motionnet(
        fl_configs_pkg::with_uarts(
            fl_configs_pkg::one_7i77(), Variant == 6 ? 3 : 0
        ),
        int'(Variant >= 4)
    ),
    localparam int Pins = Config.ports * Config.port_width
) (
    input logic        clk_i,
    input logic        rst_i,
    input logic [47:0] mac_address_i,

    input  logic       request_valid_i,
    input  logic [7:0] request_data_i,
    input  logic       request_last_i,
    output logic       request_ready_o,
    output logic       reply_valid_o,
    output logic [7:0] reply_data_o,
    output logic       done_o,

    input  logic [63:0] pin_i,
    output logic [63:0] pin_o,
    output logic [63:0] pin_drive_o,
    output logic [ 7:0] led_o,
    input  logic [ 6:0] phy_i,
    output logic [ 5:0] phy_o,

    // The configuration, for the harness. A pin's word is its IDROM descriptor.
    output logic [       31:0] clock_hz_o,
    output logic               has_motionnet_o,
    output logic [        2:0] phy_width_o,
    output logic [32*Pins-1:0] pin_functions_o
);

  logic [Pins-1:0] pin_out, pin_drive;
  logic [Config.leds-1:0] leds;
  logic [7:0] motionnet;

  logic granted, ready, reply_valid, done, other_valid, other_last, damaged, ignored;
  logic [7:0] other_data;

  assign {request_ready_o, reply_valid_o, done_o} = {3{granted}} & {ready, reply_valid, done};
  assign phy_width_o = 3'(PhyWidth);

  if (PhyWidth != 0) begin : g_ethernet
    fl_sim_ethernet #(
        .Width(PhyWidth)
    ) u_ethernet (
        .clk_i,
        .rst_i,
        .phy_i,
        .phy_o,
        .port_valid_i(request_valid_i),
        .port_granted_o(granted),
        .request_valid_o(other_valid),
        .request_data_o(other_data),
        .request_last_o(other_last),
        .request_ready_i(ready),
        .reply_valid_i(reply_valid),
        .reply_data_i(reply_data_o),
        .done_i(done),
        .damaged_o(damaged),
        .ignored_o(ignored)
    );
  end else begin : g_no_ethernet
    logic unused_phy;
    assign {unused_phy, granted} = {^phy_i, 1'b1};
    assign {phy_o, other_valid, other_data, other_last, damaged, ignored} = '0;
  end

  fl_core #(
      .Config (Config),
      .ClockHz(ClockHz)
  ) u_core (
      .clk_i,
      .rst_i,
      .mac_address_i,
      .request_valid_i(granted ? request_valid_i : other_valid),
      .request_data_i(granted ? request_data_i : other_data),
      .request_last_i(granted ? request_last_i : other_last),
      .request_ready_o(ready),
      .reply_valid_o(reply_valid),
      .reply_data_o,
      .reply_ready_i(1'b1),
      .done_o(done),
      .damaged_i(damaged),
      .ignored_i(ignored),
      .pin_i(pin_i[Pins-1:0]),
      .pin_o(pin_out),
      .pin_drive_o(pin_drive),
      .led_o(leds),
      .motionnet_i(pin_i[51:48]),
      .motionnet_o(motionnet)
  );

  logic commanded;
  if (Config.serial_channels > 0) begin : g_probe
    assign commanded = u_core.g_serial.u_serial.command != '0;
  end else begin : g_no_probe
    assign commanded = 1'b0;
  end

  assign pin_o = {2'b00, commanded, 1'b0, motionnet, 52'(pin_out)};
  assign pin_drive_o = {12'h2FF, 52'(pin_drive)};
  assign led_o = 8'(leds);

  assign has_motionnet_o = Config.motionnet != 0;
  assign clock_hz_o = ClockHz;
  for (genvar i = 0; i < Pins; i++) begin : g_pin
    assign pin_functions_o[32*i+:32] = {TagIoPort, Config.pins[i]};
  end

  logic unused_pins;
  assign unused_pins = ^pin_i[63:Pins];

endmodule
