// An interface register, as the host reads it, changes only when its channel takes an order to stop or
// to start, or when its latest reply has a good CRC. The UARTs, the orders and the other channels do anything.
//
// A start takes too long for a cover trace, so a run may also begin in any state that `sound` allows.
module fl_sslbp_proof
  import fl_sslbp_pkg::*;
  import fl_sslbp_protocol_pkg::*;
#(
    parameter  int SlotBits = 2,
    localparam int Channels = 2 ** SlotBits
) (
    input logic clk_i,
    input logic rst_i,
    input logic [SlotBits-1:0] channel_i,
    input logic [1:0] word_i,
    input logic [Channels-1:0] stop_i,
    input logic [Channels-1:0] restart_i,
    input logic [Channels-1:0] pending_i,
    input request_e kind_i,
    input logic [Channels-1:0] baud_ok_i,
    input line_t line_i,
    input logic hold_i,
    input logic [31:0] fetched_i
);

  logic begun_q = 1'b0;
  logic [SlotBits-1:0] channel_q, action_channel;
  logic [1:0] word_q;
  logic [31:0] value;
  logic awake;
  logic [Channels-1:0] taken;
  line_t lines_i[Channels];
  action_t action;

  // Only one line is sampled in a clock.
  always_comb for (int c = 0; c < Channels; c++) lines_i[c] = line_i;

  /* verilator lint_off PINCONNECTEMPTY */
  fl_sslbp_sequencer #(
      .Channels(Channels),
      .SlotBits(SlotBits)
  ) u_sequencer (
      .*,
      .taken_o(taken),
      .fetch_o(awake),
      .fetch_channel_o(),
      .fetch_word_o(),
      .action_o(action),
      .action_channel_o(action_channel)
  );
  /* verilator lint_on PINCONNECTEMPTY */

  fl_sslbp_inputs #(
      .Channels(Channels)
  ) u_inputs (
      .clk_i,
      .rst_i,
      .channel_i(3'(action_channel)),
      .bank_i(action.bank),
      .word_i(action.word[1:0]),
      .lanes_i(action.lanes),
      .data_i(action.data),
      .publish_i(action.publish),
      .show_i(action.show),
      .keep_last_i(action.keep_last),
      .blank_i(action.blank),
      .read_i(1'b1),
      .read_channel_i(3'(channel_q)),
      .read_word_i(word_q),
      .read_data_o(value)
  );

  // x^8 + x^5 + x^4 + 1, low bit first. A good reply leaves nothing.
  function automatic logic [7:0] divide(input logic [7:0] remainder, input logic [7:0] data);
    logic [7:0] r = remainder;
    for (int i = 0; i < 8; i++) begin
      logic back = r[0] ^ data[i];
      r = {back, r[7:5], r[4] ^ back, r[3] ^ back, r[2:1]};
    end
    return r;
  endfunction

  channel_t state;
  logic [SlotBits-1:0] place;
  logic [7:0] remainder_q;
  logic [31:0] value_q;
  logic [1:0] may_change_q = '1;
  logic acting, visited, has_data, began_waiting_q = 1'b0;

  assign place   = channel_q - u_sequencer.sampled_q + 1'b1;
  assign state   = u_sequencer.ring_q[place];
  assign visited = awake && place == '0;
  assign acting  = action_channel == channel_q;

  // The orders, from the command register's outputs. They take two clocks to reach the registers.
  logic taking, owed;
  logic [1:0] ordered_q;
  assign taking = taken[channel_q];
  // A start stays pending until it is answered, and is an order only once.
  assign owed   = state.owes_answer;

  always_ff @(posedge clk_i) begin
    begun_q <= 1'b1;
    if (!begun_q && rst_i) {channel_q, word_q} <= {channel_i, word_i};
    if (visited && state.phase == Drain) remainder_q <= '0;
    if (visited && state.phase == Receive && u_sequencer.sight_q.line.received)
      remainder_q <= divide(remainder_q, u_sequencer.sight_q.line.data);
    value_q <= value;
    may_change_q <= {
      may_change_q[0], rst_i || ordered_q[1] || (acting && action.publish && remainder_q == '0)
    };
    if (awake) begin
      automatic logic starts = pending_i[channel_q] && kind_i != DoIt && !owed;
      ordered_q[0] <= taking && (stop_i[channel_q] || starts);
      ordered_q[1] <= ordered_q[0];
    end
    if (!begun_q) began_waiting_q <= !rst_i && state.phase == Receive && state.fresh && has_data;
  end

  // For the induction: the channel's banks as they are, and as they will be after the action.
  logic had_data, old_bank, old_last, shows, bank, last_bank, sound;
  order_t order;
  assign order = u_sequencer.sight_q.order;
  assign had_data = u_inputs.has_data_q[3'(channel_q)];
  assign old_bank = u_inputs.bank_q[3'(channel_q)];
  assign old_last = u_inputs.last_bank_q[3'(channel_q)];
  assign shows = acting && action.publish && action.show;
  assign has_data = (had_data || shows) && !(acting && action.blank);
  assign bank = shows ? action.bank : old_bank;
  assign last_bank = shows && !action.keep_last ? action.bank : old_last;

  always_comb begin
    sound = word_q != '0 && state.phase <= Publish;
    if (action.publish || action.lanes != '0) begin
      sound &= action_channel == u_sequencer.sampled_q - SlotBits'(2) && awake && !action.blank;
    end
    if (acting && action.lanes != '0 && !action.publish && had_data) begin
      sound &= action.bank != old_bank && (action.word[1:0] != '1 || action.bank != old_last);
    end
    if (shows) sound &= remainder_q == '0;
    if (acting && action.blank && had_data) sound &= ordered_q[1];
    if (place == '0 && has_data) begin
      sound &= ordered_q[0] == (order.stop || (order.pending && order.kind != DoIt && !owed));
    end
    if (state.phase != Stopped) begin
      sound &= state.setup ? state.step <= Discover || state.step == Transfer :
          state.step <= Process;
    end
    if (has_data) begin
      sound &= state.phase != Stopped && started(state.step) && state.bank != bank;
      sound &= state.bank != last_bank || state.setup;
    end
    case (state.phase)
      Ready, Pause: sound &= started(state.step);
      Receive: sound &= state.crc == remainder_q && (!state.fresh || remainder_q == '0);
      Check: sound &= !started(state.step) && (remainder_q == '0 || (state.failed && !state.fresh));
      Publish: sound &= !started(state.step) || remainder_q == '0 || state.lost;
      default: ;
    endcase
  end

  always_comb begin
    if (!begun_q) begin
      assume (rst_i ? word_i != '0 : sound);
    end else begin
      assert (value == value_q || may_change_q[1]);
      assert (sound);
      cover (began_waiting_q && had_data && acting && action.publish && remainder_q != '0);
      cover (began_waiting_q && had_data && may_change_q == 2'b10 && value == 32'hA5 &&
             value_q == 32'h5A && state.step == Process && state.phase == Ready);
    end
  end

  logic unused_bits;
  assign unused_bits = ^{action, state, order};

endmodule
