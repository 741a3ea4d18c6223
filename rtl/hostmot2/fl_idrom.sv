// The HostMot2 cookie at 0x0100 and the IDROM at 0x0400, made from the configuration.
module fl_idrom
  import fl_hm2_pkg::*;
#(
    parameter config_t Config = fl_configs_pkg::one_7i77(),
    parameter int ClockHz = 30_000_000,
    parameter logic [31:0] Stamp = '0
) (
    input  logic                    clk_i,
    input  fl_bus_pkg::bus_t        bus_i,
    output logic             [31:0] read_data_o
);

  // Word offsets in the ROM. The cookie block is kept in words that the IDROM leaves free.
  localparam int Modules = 16, Build = 112, Cookie = 124, Pins = 128;
  localparam logic [7:0] PageCookie = 8'h01, PageIdrom = 8'h04;

  function automatic logic [95:0] descriptor(input logic [7:0] tag, input logic [7:0] version,
                                             input logic [7:0] instances, input logic [7:0] page,
                                             input logic [7:0] registers, input logic [7:0] strides,
                                             input logic [31:0] per_instance);
    return {per_instance, strides, registers, page, 8'h00, instances, 8'd1, version, tag};
  endfunction

  function automatic logic [95:0] serial_descriptor();
    logic [7:0] masters = 8'(Config.serial_channels != 0);
    if (Config.wide_serial != 0) begin
      return descriptor(TagWideSerial, 0, masters, PageWideSerial, 10, 8'h10, 32'h3FC);
    end
    return descriptor(TagSmartSerial, 0, masters, PageSmartSerial, 6, 8'h10, 32'h3C);
  endfunction

  function automatic logic [256*32-1:0] contents();
    logic [256*32-1:0] rom = '0;
    logic [8*96-1:0] all = {
      descriptor(TagUart, 0, 8'(Config.uarts), PageUart, 3, 8'h00, 32'h07),
      descriptor(TagMotionnet, 0, 8'(Config.motionnet), PageMotionnet, 8, 8'h00, 32'h00),
      descriptor(TagLed, 0, 8'(Config.leds != 0), PageLed, 1, 8'h00, 32'h00),
      serial_descriptor(),
      descriptor(TagMuxSelect, 0, 8'(Config.encoders != 0), 8'h00, 0, 8'h00, 32'h00),
      descriptor(TagMuxedEncoder, 4, 8'(Config.encoders), PageMuxedEncoder, 5, 8'h00, 32'h03),
      descriptor(TagIoPort, 0, 8'(Config.ports), PageIoPort, 5, 8'h00, 32'h1F),
      descriptor(TagWatchdog, 0, 1, PageWatchdog, 3, 8'h00, 32'h00)
    };
    int next = Modules;
    rom[0+:16*32] = {
      32'h4,  // register strides 1 and 0
      32'h100,
      32'h40,  // instance strides 1 and 0
      32'h4,
      32'(ClockHz),  // clocks high and low
      32'(ClockHz),
      Config.port_width,
      Config.ports * Config.port_width,
      Config.ports,
      64'd0,  // FPGA pins and size
      " MOOLDLF",  // "FLDLOOM ", first letter lowest
      32'(4 * Pins),
      32'(4 * Modules),
      32'd3
    };
    for (int i = 0; i < 8; i++) begin
      if (all[96*i+24+:8] != 8'd0) begin
        rom[32*next+:96] = all[96*i+:96];
        next += 3;
      end
    end
    rom[32*Build+:32]   = Stamp;
    rom[32*Cookie+:128] = {16'd0, PageIdrom, 8'd0, "2TOMTSOH", 32'h55AA_CAFE};
    for (int i = 0; i < Config.ports * Config.port_width; i++) begin
      pin_t pin = Config.pins[i];
      if (Config.wide_serial != 0 && pin.tag == TagSmartSerial) pin.tag = TagWideSerial;
      rom[32*(Pins+i)+:32] = {TagIoPort, pin};
    end
    return rom;
  endfunction

  localparam logic [256*32-1:0] Contents = contents();

  (* rom_style = "block" *) logic [31:0] rom[256];
  logic [31:0] word_q;
  logic selected_q;

  initial for (int i = 0; i < 256; i++) rom[i] = Contents[32*i+:32];

  assign read_data_o = selected_q ? word_q : '0;

  always_ff @(posedge clk_i) begin
    if (bus_i.read) begin
      automatic logic cookie = bus_i.page == PageCookie && bus_i.index[5:2] == '0;
      automatic logic [7:0] word = {bus_i.page[1:0], bus_i.index};
      word_q <= rom[cookie?{6'(Cookie/4), word[1:0]} : word];
      selected_q <= cookie || (bus_i.page[7:2] == PageIdrom[7:2] && word[7:2] != 6'(Cookie / 4));
    end
  end

  logic unused_bus;
  assign unused_bus = ^{bus_i.open, bus_i.write, bus_i.data};

endmodule
