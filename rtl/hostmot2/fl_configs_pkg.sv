// Configurations: a way to describe a card in SystemVerilog, for the modules that config_t knows.
// Card files (docs/cards.md) can say more.
package fl_configs_pkg;
  import fl_hm2_pkg::*;
  import fl_card_pkg::*;

  localparam int Db25Pins = 17;

  // Gives a 17-pin port the 7I77's DB25 pinout, on the next free channels and encoders.
  function automatic config_t add_7i77(input config_t base, input int port);
    config_t result = base;
    int first = port * Db25Pins;
    result.pins[first] = serial_tx_enable(base.serial_channels + 2);
    for (int i = 0; i < 3; i++) begin
      result.pins[first+5-2*i]  = serial_tx(base.serial_channels + i);
      result.pins[first+6-2*i]  = serial_rx(base.serial_channels + i);
      result.pins[first+8+3*i]  = encoder_input(8'(base.encoders / 2 + i), EncoderA);
      result.pins[first+9+3*i]  = encoder_input(8'(base.encoders / 2 + i), EncoderB);
      result.pins[first+10+3*i] = encoder_input(8'(base.encoders / 2 + i), EncoderIndex);
    end
    result.pins[first+7] = encoder_select();
    result.serial_channels = base.serial_channels + 3;
    result.encoders = base.encoders + 6;
    return result;
  endfunction

  // The default: a 7I77 on the first port, GPIO on the second.
  function automatic config_t one_7i77();
    config_t result = '0;
    result.ports = 2;
    result.port_width = Db25Pins;
    result.leds = 4;
    return add_7i77(result, 0);
  endfunction

  function automatic config_t two_7i77();
    return add_7i77(one_7i77(), 1);
  endfunction

  function automatic config_t with_motionnet(input config_t base, input int centres);
    config_t result = base;
    result.motionnet = centres;
    return result;
  endfunction

  function automatic config_t with_wide_serial(input config_t base);
    config_t result = base;
    result.wide_serial = 1;
    return result;
  endfunction

  // Gives each device UART three pins, from pin 25 up: RX, TX and TX enable.
  function automatic config_t with_uarts(input config_t base, input int uarts);
    config_t result = base;
    result.uarts = uarts;
    for (int i = 0; i < uarts; i++) begin
      result.pins[25+3*i] = uart_rx(8'(i));
      result.pins[26+3*i] = uart_tx(8'(i));
      result.pins[27+3*i] = uart_tx_enable(8'(i));
    end
    return result;
  endfunction

  function automatic config_t uarts_only();
    config_t result = '0;
    result.ports = 2;
    result.port_width = Db25Pins;
    result.leds = 4;
    return with_uarts(result, 3);
  endfunction

  // Leaves out what a board has no pins for: the Motionnet centre, and all the UARTs if one of their
  // pins is beyond its pads.
  function automatic config_t fitted(input config_t base, input int pads, input int centres);
    config_t result = base;
    if (centres == 0) result.motionnet = 0;
    for (int i = pads; i < MaxPins; i++) if (base.pins[i].tag == TagUart) result.uarts = 0;
    for (int i = 0; i < MaxPins; i++) begin
      if (result.uarts != base.uarts && base.pins[i].tag == TagUart) result.pins[i] = '0;
    end
    return result;
  endfunction

  // The default, with channels 3 to 7 and the three index masks on the second port.
  function automatic config_t eight_channels();
    config_t result = one_7i77();
    for (int i = 0; i < 5; i++) begin
      result.pins[Db25Pins+2*i]   = serial_rx(3 + i);
      result.pins[Db25Pins+2*i+1] = serial_tx(3 + i);
    end
    for (int i = 0; i < 3; i++) result.pins[Db25Pins+10+i] = encoder_input(8'(i), EncoderMask);
    result.serial_channels = 8;
    return result;
  endfunction

  // The least that is useful: one channel, and no encoders.
  function automatic config_t one_channel();
    config_t result = '0;
    result.ports = 1;
    result.port_width = Db25Pins;
    result.leds = 1;
    result.serial_channels = 1;
    result.pins[0] = serial_rx(0);
    result.pins[1] = serial_tx(0);
    result.pins[2] = serial_tx_enable(0);
    return result;
  endfunction

  function automatic module_t listed(input logic [7:0] tag, input logic [7:0] instances,
                                     input logic [7:0] page, input logic [7:0] registers,
                                     input logic [31:0] per_instance);
    module_t entry = '0;
    entry.tag = tag;
    entry.instances = instances;
    entry.page = page;
    entry.registers = registers;
    entry.per_instance = per_instance;
    return entry;
  endfunction

  function automatic module_t with_pins(input module_t base, input int unit_count,
                                        input logic [31:0] inputs, input logic [31:0] outputs);
    module_t entry = base;
    entry.has_slot = 1'b1;
    entry.output_tag = base.tag;
    entry.unit_count = unit_count;
    entry.inputs = $clog2(inputs + 1);
    entry.outputs = $clog2(outputs + 1);
    entry.input_mask = inputs;
    entry.output_mask = outputs;
    return entry;
  endfunction

  function automatic module_t encoder_entry(input int encoders);
    module_t entry = listed(TagMuxedEncoder, 8'(encoders), PageMuxedEncoder, 5, 32'h03);
    entry = with_pins(entry, encoders / 2, 'hF, 'h1);
    entry.version = 8'd4;
    entry.output_tag = TagMuxSelect;
    return entry;
  endfunction

  function automatic module_t serial_entry(input int channels, input logic wide);
    logic [31:0] each = (32'd1 << channels) - 32'd1;
    module_t entry = listed(TagSmartSerial, 8'(channels != 0), PageSmartSerial, 6, 32'h3C);
    if (wide) entry = listed(TagWideSerial, 8'(channels != 0), PageWideSerial, 10, 32'h3FC);
    entry = with_pins(entry, 1, each, each | each << 16);
    entry.long_stride = 1'b1;
    entry.idle = 1'b1;
    return entry;
  endfunction

  function automatic module_t motionnet_entry(input logic [7:0] centres);
    module_t entry = listed(TagMotionnet, centres, PageMotionnet, 8, '0);
    entry = with_pins(entry, 1, 'hF, 'hFF);
    entry.own_pads = 1'b1;
    return entry;
  endfunction

  function automatic module_t uart_entry(input int uarts);
    module_t entry = listed(TagUart, 8'(uarts), PageUart, 3, 32'h07);
    entry = with_pins(entry, uarts, 'h1, 'h3);
    entry.idle = 1'b1;
    return entry;
  endfunction

  // Leaves out a module with no instances.
  function automatic card_t appended(input card_t base, input module_t entry);
    card_t card = base;
    if (entry.instances != '0) begin
      card.modules[card.module_count] = entry;
      card.module_count = base.module_count + 1;
    end
    return card;
  endfunction

  function automatic card_t card_of(input config_t given);
    card_t card = card_t'(0);
    card.ports = given.ports;
    card.port_width = given.port_width;
    card.leds = given.leds;
    card = appended(card, listed(TagWatchdog, 1, PageWatchdog, 3, '0));
    card = appended(card, listed(TagIoPort, 8'(given.ports), PageIoPort, 5, 32'h1F));
    card = appended(card, encoder_entry(given.encoders));
    card = appended(card, listed(TagMuxSelect, 8'(given.encoders != 0), '0, '0, '0));
    card = appended(card, serial_entry(given.serial_channels, given.wide_serial != 0));
    card = appended(card, listed(TagLed, 1, PageLed, 1, '0));
    card = appended(card, motionnet_entry(8'(given.motionnet)));
    card = appended(card, uart_entry(given.uarts));
    for (int i = 0; i < MaxPins; i++) begin
      pin_t pin = given.pins[i];
      if (given.wide_serial != 0 && pin.tag == TagSmartSerial) pin.tag = TagWideSerial;
      card.pins[i] = pin;
    end
    return card;
  endfunction

endpackage
