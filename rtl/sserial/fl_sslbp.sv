// The smart-serial (SSLBP) master. docs/smart-serial.md describes its registers and behaviour.
//
// Parameters:
//   Channels  1 to 8.
//   ClockHz   The rate of `clk_i`. A whole number of MHz, from 10 up.
//   Wide      1 for seven interface registers, in place of three.
//   Page      Bits 15..8 of the base address.
// Reset:  Synchronous. It acts as the reset command, which then takes up to 64 clocks.
// Timing: As fl_bus_pkg says. `rx_i` is synchronous.
module fl_sslbp
  import fl_sslbp_pkg::*;
#(
    parameter int Channels = 8,
    parameter int ClockHz = 30_000_000,
    parameter logic Wide = 1'b0,
    parameter logic [7:0] Page = Wide ? fl_hm2_pkg::PageWideSerial : fl_hm2_pkg::PageSmartSerial
) (
    input  logic                    clk_i,
    input  logic                    rst_i,
    input  fl_bus_pkg::bus_t        bus_i,
    output logic             [31:0] read_data_o,
    output logic                    stall_o,      // no access in the next clock

    input  logic [Channels-1:0] rx_i,        // synchronous
    output logic [Channels-1:0] tx_o,
    output logic [Channels-1:0] tx_enable_o
);

  if (Channels < 1 || Channels > 8) begin : g_bad_channels
    $error("The smart-serial master has 1 to 8 channels");
  end
  if (ClockHz < 10_000_000 || ClockHz % 1_000_000 != 0) begin : g_bad_clock
    $error("ClockHz must be a whole number of MHz, at least 10");
  end

  // Four slots are the fewest in which an action takes effect before its channel is sampled again.
  localparam int SlotBits = Channels > 4 ? 3 : 2;
  localparam int WordBits = Wide ? 3 : 2;
  localparam int TimerBits = $clog2(ClockHz / (2 * 9600) + 1) + 4;
  localparam logic [7:0] PageCommand = Page;
  localparam logic [7:0] PageData = PageCommand + 8'd1;
  localparam logic [7:0] PageCs = PageCommand + 8'd2;

  logic [Channels-1:0] stop, restart, pending, baud_ok, taken, addressed;
  logic [TimerBits-1:0] half_bit[Channels];
  logic [SlotBits-1:0] fetch_channel, action_channel;
  logic [31:0] fetched, channel_word;
  logic [15:0] command, global_word_q;
  logic [7:0] data;
  logic [7:0] page;  // from that of CS
  logic [WordBits-1:0] fetch_word;
  logic snapshot, copying, fetch, in_channel, write_command, channel_read_q, hold_q;
  request_e kind;
  line_t lines[Channels];
  fl_sslbp_protocol_pkg::action_t action;

  // Where the channels' pages are aligned, XOR does for a subtraction with no carry chain.
  assign page = PageCs[WordBits-1:0] == '0 ? bus_i.page ^ PageCs : bus_i.page - PageCs;
  assign in_channel = page[7:WordBits] == '0 && bus_i.index[5:3] == '0;
  assign write_command = bus_i.write && bus_i.page == PageCommand && bus_i.index == '0 &&
      !bus_i.data[31];
  assign addressed = Channels'(8'd1 << action_channel);
  assign read_data_o = channel_read_q ? channel_word : 32'(global_word_q);
  // The snapshot of a DoIt begins before the engine can gather another word to write.
  assign stall_o = copying;

  // Once a datagram has read a channel's register, results wait until it ends or gives a command.
  always_ff @(posedge clk_i) begin
    if (bus_i.read) begin
      channel_read_q <= in_channel;
      global_word_q  <= '0;
      if (bus_i.index == '0 && bus_i.page == PageCommand) global_word_q <= command;
      if (bus_i.index == '0 && bus_i.page == PageData) global_word_q <= 16'(data);
      if (in_channel) hold_q <= 1'b1;
    end
    if (!bus_i.open || write_command) hold_q <= 1'b0;
  end

  fl_sslbp_command #(
      .Channels (Channels),
      .ClockHz  (ClockHz),
      .TimerBits(TimerBits)
  ) u_command (
      .clk_i,
      .rst_i,
      .write_command_i(write_command),
      .write_data_i(bus_i.write && bus_i.page == PageData && bus_i.index == '0),
      .value_i(bus_i.data[15:0]),
      .command_o(command),
      .data_o(data),
      .snapshot_o(snapshot),
      .stop_o(stop),
      .restart_o(restart),
      .pending_o(pending),
      .kind_o(kind),
      .baud_ok_o(baud_ok),
      .half_bit_o(half_bit),
      .taken_i(taken),
      .done_i(action.done ? addressed : '0),
      .failed_i(action.failed)
  );

  fl_sslbp_outputs #(
      .SlotBits(SlotBits),
      .WordBits(WordBits)
  ) u_outputs (
      .clk_i,
      .rst_i,
      .write_i(bus_i.write && in_channel),
      .write_channel_i(bus_i.index[2:0]),
      .write_word_i(page[WordBits-1:0]),
      .write_data_i(bus_i.data),
      .snapshot_i(snapshot),
      .mask_i(command[7:0]),
      .busy_o(copying),
      .fetch_i(fetch),
      .fetch_channel_i(fetch_channel),
      .fetch_word_i(fetch_word),
      .fetched_o(fetched)
  );

  fl_sslbp_inputs #(
      .Channels(Channels),
      .WordBits(WordBits)
  ) u_inputs (
      .clk_i,
      .rst_i,
      .channel_i(3'(action_channel)),
      .bank_i(action.bank),
      .word_i(action.word[WordBits-1:0]),
      .lanes_i(action.lanes),
      .data_i(action.data),
      .publish_i(action.publish),
      .show_i(action.show),
      .keep_last_i(action.keep_last),
      .blank_i(action.blank),
      .read_i(bus_i.read),
      .read_channel_i(bus_i.index[2:0]),
      .read_word_i(page[WordBits-1:0]),
      .read_data_o(channel_word)
  );

  fl_sslbp_sequencer #(
      .Channels(Channels),
      .ClockHz (ClockHz),
      .SlotBits(SlotBits),
      .WordBits(WordBits)
  ) u_sequencer (
      .clk_i,
      .rst_i,
      .stop_i(stop),
      .restart_i(restart),
      .pending_i(pending),
      .kind_i(kind),
      .baud_ok_i(baud_ok),
      .lines_i(lines),
      .taken_o(taken),
      .hold_i(hold_q || (bus_i.open && in_channel)),
      .fetch_o(fetch),
      .fetch_channel_o(fetch_channel),
      .fetch_word_o(fetch_word),
      .fetched_i(fetched),
      .action_o(action),
      .action_channel_o(action_channel)
  );

  for (genvar c = 0; c < Channels; c++) begin : g_channel
    fl_sslbp_uart #(
        .TimerBits(TimerBits)
    ) u_uart (
        .clk_i,
        .rst_i,
        .half_bit_i(half_bit[c]),
        .load_i(action.load && addressed[c]),
        .data_i(action.out),
        .mute_i(action.mute),
        .take_i(taken[c]),
        .line_o(lines[c]),
        .rx_i(rx_i[c]),
        .tx_o(tx_o[c]),
        .tx_enable_o(tx_enable_o[c])
    );
  end

  logic unused_word;
  assign unused_word = action.word[2];

endmodule
