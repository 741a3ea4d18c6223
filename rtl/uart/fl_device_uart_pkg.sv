// The words of a device UART's registers. docs/serial-ports.md describes them.
package fl_device_uart_pkg;

  typedef struct packed {
    logic       odd;
    logic       parity;
    logic [1:0] extra_bits;  // data bits beyond 7
  } format_t;

  typedef struct packed {
    logic       overrun;
    logic       framing_error;
    logic       parity_error;
    logic [3:0] gap;            // idle bit times before it
    logic [8:0] value;
  } character_t;

  localparam logic [3:0] MidBit = 4'd7;  // of the 16 phases of a bit

  // The start bit is number 0.
  function automatic logic [3:0] last_data_bit(input logic [1:0] extra_bits);
    return extra_bits[1] ? 4'd9 : extra_bits[0] ? 4'd8 : 4'd7;
  endfunction

endpackage
