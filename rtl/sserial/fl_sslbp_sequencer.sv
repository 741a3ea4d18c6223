// Runs the protocol of every channel on one datapath.
//
// The channels' states go round a ring of registers, which costs no multiplexers. Each clock one
// of them is at the head and takes a step. The two places before the head fetch its next byte and
// sample its UART and its orders; its action is carried out one clock later. The ring stops while
// no channel has work.
//
// Parameters:
//   Channels  1 to 8.
//   ClockHz   The rate of `clk_i`.
//   SlotBits  The channels are held in 2^SlotBits slots.
//   WordBits  A channel has 2^WordBits registers.
// Reset:  Synchronous, and `stop_i` of every channel must follow it.
// Timing: Each channel is visited once in 2^SlotBits clocks.
module fl_sslbp_sequencer
  import fl_sslbp_pkg::*;
  import fl_sslbp_protocol_pkg::*;
#(
    parameter int Channels = 8,
    parameter int ClockHz  = 30_000_000,
    parameter int SlotBits = 3,
    parameter int WordBits = 2
) (
    input logic clk_i,
    input logic rst_i,

    input  logic     [Channels-1:0] stop_i,
    input  logic     [Channels-1:0] restart_i,
    input  logic     [Channels-1:0] pending_i,
    input  request_e                kind_i,
    input  logic     [Channels-1:0] baud_ok_i,
    input  line_t                   lines_i  [Channels],
    output logic     [Channels-1:0] taken_o,
    input  logic                    hold_i,

    output logic                fetch_o,
    output logic [SlotBits-1:0] fetch_channel_o,
    output logic [WordBits-1:0] fetch_word_o,
    input  logic [        31:0] fetched_i,

    output action_t                action_o,
    output logic    [SlotBits-1:0] action_channel_o
);

  localparam int Slots = 2 ** SlotBits;

  channel_t ring_q[Slots];
  sight_t sight_q;
  logic [SlotBits-1:0] sampled_q;  // the channel in ring_q[1]
  logic [WordBits-1:0] lap_q;
  logic [SlotBits+1:0] linger_q;
  logic awake, every_1us, every_3us, every_125us, every_9ms;

  assign awake = linger_q[SlotBits+1] == 1'b0;
  assign fetch_o = awake;
  assign fetch_channel_o = sampled_q + 1'b1;
  assign fetch_word_o = ring_q[2].at[2+:WordBits];
  assign taken_o = Channels'(Slots'(awake) << sampled_q);

  fl_sslbp_ticks #(
      .ClockHz(ClockHz)
  ) u_ticks (
      .clk_i,
      .rst_i,
      .run_i(awake),
      .lap_end_i(sampled_q == '1),
      .every_1us_o(every_1us),
      .every_3us_o(every_3us),
      .every_125us_o(every_125us),
      .every_9ms_o(every_9ms)
  );

  always_ff @(posedge clk_i) begin
    if (awake) begin
      automatic channel_t next;
      automatic action_t action;
      automatic sight_t sight = '0;
      automatic logic [7:0] stored = fetched_i[8*ring_q[1].at[1:0]+:8];

      // A slot with no channel is held stopped.
      sight.order.stop = 1'b1;
      for (int c = 0; c < Channels; c++) begin
        if (sampled_q == SlotBits'(c)) begin
          sight.order.stop = stop_i[c];
          sight.order.restart = restart_i[c];
          sight.order.pending = pending_i[c];
          sight.order.kind = kind_i;
          sight.order.baud_ok = baud_ok_i[c];
          sight.line = lines_i[c];
        end
      end
      sight.out = ring_q[1].phase == SendHeader ? header_of(ring_q[1].step, stored) :
          data_of(ring_q[1].step, ring_q[1].model.is_7i64, ring_q[1].at[2:0], stored);
      sight.tick = ring_q[1].step == Transfer ? every_125us :
          ring_q[1].setup ? every_3us : every_1us;
      sight.spend = every_9ms && is_poll(ring_q[1].step) && !is_spent(ring_q[1].cost);
      sight.fits = models_with(ring_q[1].step, ring_q[1].first);
      if (ring_q[1].step != Name0) sight.fits &= ring_q[1].model;
      sight_q <= sight;

      visit(ring_q[0], sight_q, 3'(lap_q), WordBits == 3, hold_i, next, action);
      for (int i = 0; i < Slots - 1; i++) ring_q[i] <= ring_q[i+1];
      ring_q[Slots-1] <= next;
      action_o <= action;
      action_channel_o <= sampled_q - 1'b1;

      sampled_q <= sampled_q + 1'b1;
      if (sampled_q == '0) lap_q <= lap_q + 1'b1;
      linger_q <= ring_q[0].phase > Ready ? '0 : linger_q + 1'b1;
    end
    if (stop_i != '0 || pending_i != '0) linger_q <= '0;

    // Reset orders a stop of every channel, which sets up the ring within one lap.
    if (rst_i) begin
      sampled_q <= '0;
      lap_q <= '0;
      linger_q <= '0;
      sight_q.order <= '{stop: 1'b1, restart: 1'b0, pending: 1'b0, kind: DoIt, baud_ok: 1'b0};
      for (int i = 0; i < Slots; i++) ring_q[i].phase <= Stopped;
      action_o.load <= 1'b0;
      action_o.done <= 1'b0;
      action_o.publish <= 1'b0;
      action_o.lanes <= '0;
    end
  end

endmodule
