// The controller: the LBP16 engine and the HostMot2 modules of one configuration, on one clock.
// It has no link of its own; fl_lbp16 gives the contract of the datagram port.
module fl_core
  import fl_hm2_pkg::*;
#(
    parameter config_t Config = fl_configs_pkg::one_7i77(),
    parameter int ClockHz = 30_000_000,
    parameter logic [127:0] BoardName = 128'("7I92"),
    parameter logic [31:0] IpAddress = 32'h0A0A_0A0A,
    parameter logic [31:0] Stamp = '0,  // tells one build from another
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
    input  logic       reply_ready_i,
    output logic       done_o,
    input  logic       damaged_i,        // a link dropped a frame
    input  logic       ignored_i,        // or had one that was not for it

    input  logic [       Pins-1:0] pin_i,        // asynchronous
    output logic [       Pins-1:0] pin_o,
    output logic [       Pins-1:0] pin_drive_o,
    output logic [Config.leds-1:0] led_o,

    input  fl_motionnet_pkg::centre_in_t  motionnet_i,
    output fl_motionnet_pkg::centre_out_t motionnet_o
);

  if (Config.ports < 1 || Config.port_width < 1 || Config.port_width > 32 || Pins > MaxPins)
  begin : g_bad_ports
    $error("A configuration has 1 to 128 pins, in ports of at most 32");
  end
  if (Config.leds < 1 || Config.leds > 32) begin : g_bad_leds
    $error("A configuration has 1 to 32 LEDs");
  end

  localparam int Channels = Config.serial_channels > 0 ? Config.serial_channels : 1;
  localparam int Pairs = Config.encoders > 0 ? Config.encoders / 2 : 1;
  localparam int Uarts = Config.uarts > 0 ? Config.uarts : 1;

  fl_bus_pkg::bus_t bus;
  logic refused;
  logic open, write, read, info, cut_short, waiting, serial_stall, encoder_stall, in_registers;
  logic [ 2:0] space;
  logic [ 3:0] lanes;
  logic [15:2] address;
  logic [15:0] space_pointer;
  logic [31:0] write_data, from_spaces, from_modules, from_motionnet, from_uarts;
  logic [31:0] from_idrom, from_watchdog, from_ioport, from_leds, from_encoders, from_serial;
  assign from_modules = from_idrom | from_watchdog | from_ioport | from_leds | from_encoders |
      from_serial | from_motionnet | from_uarts;

  // An address stands for a clock before its access, so a stall can be worked out a clock ahead.
  logic stall_q, motionnet_stall;
  always_ff @(posedge clk_i) stall_q <= waiting || serial_stall || encoder_stall || motionnet_stall;

  fl_lbp16 u_engine (
      .clk_i,
      .rst_i,
      .request_valid_i,
      .request_data_i,
      .request_last_i,
      .request_ready_o,
      .reply_valid_o,
      .reply_data_o,
      .reply_ready_i,
      .done_o,
      .cut_short_o(cut_short),
      .open_o(open),
      .write_o(write),
      .read_o(read),
      .info_o(info),
      .space_o(space),
      .address_o(address),
      .lanes_o(lanes),
      .write_data_o(write_data),
      .space_pointer_o(space_pointer),
      .read_data_i(in_registers ? from_modules : from_spaces),
      .stall_i(stall_q)
  );

  fl_lbp16_spaces #(
      .ClockHz  (ClockHz),
      .BoardName(BoardName),
      .IpAddress(IpAddress)
  ) u_spaces (
      .clk_i,
      .rst_i,
      .mac_address_i,
      .write_i(write && !refused),
      .read_i(read),
      .info_i(info),
      .space_i(space),
      .address_i(address),
      .lanes_i(lanes),
      .write_data_i(write_data),
      .space_pointer_i(space_pointer),
      .read_data_o(from_spaces),
      .waiting_o(waiting),
      .open_i(open),
      .cut_short_i(cut_short),
      .damaged_i,
      .ignored_i
  );

  assign in_registers = !info && space == 3'd0;
  assign bus = {
    open && !waiting,
    write && !refused && in_registers && lanes == '1,
    read && in_registers,
    address,
    write_data
  };

  logic bite, mux_select;
  logic [Pins-1:0] alternate, level;
  logic [Channels-1:0] serial_out, serial_enable, serial_in;
  logic [4*Pairs-1:0] encoder_lines;
  logic [Uarts-1:0] uart_out, uart_enable, uart_in;

  fl_idrom #(
      .Config (Config),
      .ClockHz(ClockHz),
      .Stamp  (Stamp)
  ) u_idrom (
      .clk_i,
      .bus_i(bus),
      .read_data_o(from_idrom)
  );

  fl_watchdog u_watchdog (
      .clk_i,
      .rst_i,
      .bus_i(bus),
      .read_data_o(from_watchdog),
      .in_datagram_i(open),
      .refused_o(refused),
      .bite_o(bite)
  );

  fl_leds #(
      .Leds(Config.leds)
  ) u_leds (
      .clk_i,
      .rst_i,
      .bus_i(bus),
      .read_data_o(from_leds),
      .led_o
  );

  fl_ioport #(
      .Ports(Config.ports),
      .Width(Config.port_width)
  ) u_ioport (
      .clk_i,
      .rst_i,
      .bus_i(bus),
      .read_data_o(from_ioport),
      .bite_i(bite),
      .alternate_i(alternate),
      .level_o(level),
      .pin_i,
      .pin_o,
      .pin_drive_o
  );

  fl_pinmux #(
      .Config(Config)
  ) u_pinmux (
      .level_i(level),
      .alternate_o(alternate),
      .serial_tx_i(serial_out),
      .serial_tx_enable_i(serial_enable),
      .serial_rx_o(serial_in),
      .encoder_select_i(mux_select),
      .encoder_lines_o(encoder_lines),
      .uart_tx_i(uart_out),
      .uart_enable_i(uart_enable),
      .uart_rx_o(uart_in)
  );

  if (Config.encoders > 0) begin : g_encoders
    logic odd;
    assign encoder_stall = address[2] == odd;

    fl_muxed_encoders #(
        .Encoders(Config.encoders),
        .ClockHz (ClockHz)
    ) u_encoders (
        .clk_i,
        .rst_i,
        .bus_i(bus),
        .read_data_o(from_encoders),
        .odd_o(odd),
        .select_o(mux_select),
        .lines_i(encoder_lines)
    );
  end else begin : g_no_encoders
    logic unused_lines;
    assign unused_lines = ^encoder_lines;
    assign from_encoders = '0;
    assign encoder_stall = 1'b0;
    assign mux_select = 1'b0;
  end

  if (Config.serial_channels > 0) begin : g_serial
    fl_sslbp #(
        .Channels(Channels),
        .ClockHz(ClockHz),
        .Wide(Config.wide_serial != 0)
    ) u_serial (
        .clk_i,
        .rst_i,
        .bus_i(bus),
        .read_data_o(from_serial),
        .stall_o(serial_stall),
        .rx_i(serial_in),
        .tx_o(serial_out),
        .tx_enable_o(serial_enable)
    );
  end else begin : g_no_serial
    logic unused_rx;
    assign unused_rx = ^serial_in;
    assign from_serial = '0;
    assign serial_stall = 1'b0;
    assign serial_out = '0;
    assign serial_enable = '0;
  end

  if (Config.motionnet == 1) begin : g_motionnet
    fl_motionnet_module #(
        .ClockHz(ClockHz)
    ) u_motionnet (
        .clk_i,
        .rst_i,
        .bus_i(bus),
        .read_data_o(from_motionnet),
        .stall_o(motionnet_stall),
        .bite_i(bite),
        .pins_i(motionnet_i),
        .pins_o(motionnet_o)
    );
  end else if (Config.motionnet == 0) begin : g_no_motionnet
    logic unused_line;
    assign unused_line = ^motionnet_i;
    assign from_motionnet = '0;
    assign motionnet_stall = 1'b0;
    assign motionnet_o = 8'b1011_1011;
  end else begin : g_bad_motionnet
    $error("A configuration has at most one Motionnet centre");
  end

  if (Config.uarts > 8) begin : g_bad_uarts
    $error("A configuration has at most 8 device UARTs");
  end else if (Config.uarts > 0) begin : g_uarts
    logic [Uarts-1:0][31:0] answers;
    always_comb begin
      from_uarts = '0;
      for (int i = 0; i < Uarts; i++) from_uarts |= answers[i];
    end

    for (genvar i = 0; i < Uarts; i++) begin : g_uart
      fl_device_uart #(
          .Index(i)
      ) u_uart (
          .clk_i,
          .rst_i,
          .bus_i(bus),
          .read_data_o(answers[i]),
          .rx_i(uart_in[i]),
          .tx_o(uart_out[i]),
          .enable_o(uart_enable[i])
      );
    end
  end else begin : g_no_uarts
    logic unused_rx;
    assign unused_rx = ^uart_in;
    assign from_uarts = '0;
    assign uart_out = '0;
    assign uart_enable = '0;
  end

endmodule
