// The configurations. Each yields the module instances, the pin multiplexer and the IDROM.
package fl_configs_pkg;
  import fl_hm2_pkg::*;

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

endpackage
