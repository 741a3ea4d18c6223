// The HostMot2 cookie at 0x0100 and the IDROM at 0x0400, made from the card.
//
// Parameters:
//   Card     The card.
//   ClockHz  What it gives as both clocks.
//   Stamp    The build number in the IDROM.
// Reset:  None.
// Timing: As fl_bus_pkg says.
module fl_idrom
  import fl_hm2_pkg::*;
  import fl_card_pkg::*;
#(
    parameter card_t Card = card_t'(0),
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
  localparam logic [31:0] CookieValue = 32'h55AA_CAFE, IdromType = 32'd3;
  localparam logic [7:0] LowClock = 8'd1;
  localparam int PinCount = Card.ports * Card.port_width;
  // Pins from 128 up are on a fifth page, for which the ROM doubles.
  localparam logic HasFifthPage = PinCount > 128;
  localparam int Words = HasFifthPage ? 512 : 256;

  // It needs only a part of the entry.
  /* verilator lint_off UNUSEDSIGNAL */
  function automatic logic [95:0] descriptor(input module_t entry);
    logic [31:0] identity = {entry.instances, LowClock, entry.version, entry.tag};
    logic [31:0] layout = {4'(entry.long_stride), 4'd0, entry.registers, entry.page, 8'h00};
    return {entry.per_instance, layout, identity};
  endfunction
  /* verilator lint_on UNUSEDSIGNAL */

  function automatic logic [Words*32-1:0] contents();
    logic [Words*32-1:0] rom = (Words * 32)'(0);
    rom[0+:16*32] = {
      32'h4,  // register strides 1 and 0
      32'h100,
      32'h40,  // instance strides 1 and 0
      32'h4,
      32'(ClockHz),  // clocks high and low
      32'(ClockHz),
      Card.port_width,
      PinCount,
      Card.ports,
      64'd0,  // FPGA pins and size
      " MOOLDLF",  // "FLDLOOM ", first letter lowest
      32'(4 * Pins),
      32'(4 * Modules),
      IdromType
    };
    for (int i = 0; i < Card.module_count; i++) begin
      rom[32*(Modules+3*i)+:96] = descriptor(Card.modules[i]);
    end
    rom[32*Build+:32]   = Stamp;
    rom[32*Cookie+:128] = {16'd0, PageIdrom, 8'd0, "2TOMTSOH", CookieValue};
    for (int i = 0; i < PinCount; i++) rom[32*(Pins+i)+:32] = {TagIoPort, Card.pins[i]};
    return rom;
  endfunction

  localparam logic [Words*32-1:0] Contents = contents();

  (* rom_style = "block" *) logic [31:0] rom[Words];
  logic [31:0] word_q;
  logic selected_q;

  initial for (int i = 0; i < Words; i++) rom[i] = Contents[32*i+:32];

  assign read_data_o = selected_q ? word_q : '0;

  always_ff @(posedge clk_i) begin
    if (bus_i.read) begin
      automatic logic cookie = bus_i.page == PageCookie && bus_i.index[5:2] == '0;
      automatic logic fifth = HasFifthPage && bus_i.page == PageIdrom + 8'd4;
      automatic logic [7:0] word = {bus_i.page[1:0], bus_i.index};
      automatic logic plain = bus_i.page[7:2] == PageIdrom[7:2] && word[7:2] != 6'(Cookie / 4);
      if (cookie) word[7:2] = 6'(Cookie / 4);
      word_q <= rom[$clog2(Words)'({fifth, word})];
      selected_q <= cookie || plain || fifth;
    end
  end

  logic unused_bus;
  assign unused_bus = ^{bus_i.open, bus_i.write, bus_i.data};

endmodule
