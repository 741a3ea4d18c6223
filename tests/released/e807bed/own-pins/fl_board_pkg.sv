// A 7I77 on the first port, and on the second a fourth channel and two more encoders. They take the
// room of the Motionnet centre and the UARTs:
//   scripts/bitstream hx8k --config examples/own-pins/fl_board_pkg.sv
package fl_board_pkg;
  import fl_hm2_pkg::*;

  function automatic config_t own_pins();
    config_t result = fl_configs_pkg::one_7i77();
    result.serial_channels = 4;
    result.pins[17] = serial_rx(3);
    result.pins[18] = serial_tx(3);
    result.encoders = 8;
    result.pins[19] = encoder_select();
    result.pins[20] = encoder_input(3, EncoderA);
    result.pins[21] = encoder_input(3, EncoderB);
    result.pins[22] = encoder_input(3, EncoderIndex);
    return result;
  endfunction

  localparam config_t Config = own_pins();

endpackage
