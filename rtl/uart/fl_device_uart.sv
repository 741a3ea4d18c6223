// A UART for slow devices, as instance `Index` on the register bus. docs/serial-ports.md has the map.
//
// Parameters:
//   Index  Its instance number.
//   Page   Bits 15..8 of the base address.
// Reset:  Synchronous. It empties both FIFOs, and the rate is 0 until it is set up.
// Timing: As fl_bus_pkg says. `rx_i` is synchronous.
module fl_device_uart
  import fl_device_uart_pkg::*;
#(
    parameter int Index = 0,
    parameter logic [7:0] Page = fl_hm2_pkg::PageUart
) (
    input  logic                    clk_i,
    input  logic                    rst_i,
    input  fl_bus_pkg::bus_t        bus_i,
    output logic             [31:0] read_data_o,
    input  logic                    rx_i,         // synchronous
    output logic                    tx_o,
    output logic                    enable_o
);

  localparam logic [7:0] PageData = Page;
  localparam logic [7:0] PageCounts = PageData + 8'd1;
  localparam logic [7:0] PageSetUp = PageData + 8'd2;

  logic at_data, at_counts, set_up, clear, data_read_q, counts_read_q;
  assign at_data = bus_i.index == 6'(Index) && bus_i.page == PageData;
  assign at_counts = bus_i.index == 6'(Index) && bus_i.page == PageCounts;
  assign set_up = bus_i.index == 6'(Index) && bus_i.page == PageSetUp && bus_i.write;
  assign clear = rst_i || set_up;

  format_t format_q;
  logic [19:0] rate_q, fraction_q;
  logic tick_q;

  character_t to_send, received, heard;
  logic [15:0] send_counts, receive_counts;
  logic has_to_send, taken, sent, receiving, arrived, has_received, no_room, overrun_q;
  logic [7:0] idle_q;  // ticks since the middle of the last stop bit, in either direction
  logic [3:0] gap_q;

  assign heard.overrun = overrun_q;
  assign heard.gap = gap_q;
  assign read_data_o = {32{counts_read_q}} & {send_counts, receive_counts} |
      {32{data_read_q && has_received}} & {16'd1, received};

  always_ff @(posedge clk_i) begin
    data_read_q <= bus_i.read && at_data;
    counts_read_q <= bus_i.read && at_counts;
    {tick_q, fraction_q} <= 21'(fraction_q) + 21'(rate_q);  // one sum, with its carry
    if (set_up) begin
      format_q <= bus_i.data[23:20];
      rate_q   <= bus_i.data[19:0];
    end

    if (sent || arrived) idle_q <= '0;
    else if (tick_q && idle_q[7:4] != '1) idle_q <= idle_q + 1'b1;
    if (!receiving) gap_q <= idle_q[7:4];
    if (arrived) overrun_q <= no_room;

    if (clear) overrun_q <= 1'b0;
    if (rst_i) begin
      rate_q <= '0;
      fraction_q <= '0;
      idle_q <= '0;
    end
  end

  logic unused_full;
  fl_device_uart_fifo u_to_send (
      .clk_i,
      .clear_i(clear),
      .push_i(bus_i.write && at_data),
      .character_i(bus_i.data[15:0]),
      .full_o(unused_full),
      .pop_i(taken),
      .valid_o(has_to_send),
      .front_o(to_send),
      .counts_o(send_counts)
  );

  fl_device_uart_tx u_tx (
      .clk_i,
      .rst_i(clear),
      .tick_i(tick_q),
      .format_i(format_q),
      .valid_i(has_to_send),
      .value_i(to_send.value),
      .may_start_i(to_send.gap == '0 || (!receiving && idle_q[7:4] >= to_send.gap)),
      .taken_o(taken),
      .ended_o(sent),
      .tx_o,
      .enable_o
  );

  fl_device_uart_rx u_rx (
      .clk_i,
      .rst_i,
      .tick_i(tick_q),
      .format_i(format_q),
      .rx_i,
      .busy_o(receiving),
      .ended_o(arrived),
      .value_o(heard.value),
      .parity_error_o(heard.parity_error),
      .framing_error_o(heard.framing_error)
  );

  fl_device_uart_fifo u_received (
      .clk_i,
      .clear_i(clear),
      .push_i(arrived),
      .character_i(heard),
      .full_o(no_room),
      .pop_i(bus_i.read && at_data),
      .valid_o(has_received),
      .front_o(received),
      .counts_o(receive_counts)
  );

  logic unused_bits;
  assign unused_bits = ^{bus_i.open, bus_i.data[31:24], to_send[15:13]};

endmodule
