// Decides what goes on the line next: a system job, a message, a break request, or the next node of
// the cycle. A job has one try and three retries, and a whole cycle passes between two tries at
// messages.
//
// A node is "in step" while the centre knows which sequence bit it last took. If it is not, a poll
// goes before the message, so that the node cannot take that for a repeat.
//
// Reset:  Synchronous. It gives up the job, with no event.
// Timing: `start_o` and the flags of `events_o` last one clock. An access stands until it is done.
module fl_motionnet_sequencer
  import fl_motionnet_pkg::*;
  import fl_motionnet_centre_pkg::*;
(
    input logic clk_i,
    input logic rst_i,

    input  logic          running_i,
    input  job_e          job_i,         // for one clock, while not busy
    input  logic    [5:0] job_node_i,
    input  logic          cancel_i,
    input  logic          abandon_i,     // end the message after the try that is under way
    input  logic          auto_break_i,
    input  logic          break_i,
    output logic          busy_o,
    output logic          break_busy_o,
    output events_t       events_o,

    output access_t        access_o,
    input  logic           access_done_i,
    input  logic    [15:0] old_i,

    // To and from fl_motionnet_exchange.
    output logic            start_o,
    output order_e          order_o,
    output logic     [ 5:0] node_o,
    output logic     [ 3:0] info_o,
    output logic     [31:0] outputs_o,
    output logic            sequence_o,
    output logic            keep_reply_o,
    input  logic            done_i,
    input  outcome_e        outcome_i,
    input  report_e         report_i,
    input  logic     [ 3:0] attributes_i,  // a poll's type and PMD
    output logic            enter_o        // for fl_motionnet_results, with done_i
);

  localparam logic [6:0] Nodes = 7'd64;

  typedef enum logic [3:0] {
    Idle,
    LookCyclic,
    LookJob,
    LowOutputs,
    HighOutputs,
    Exchange,
    Judge,
    Mark,
    StoreInfo,
    Finish
  } state_e;

  state_e state_q;
  job_e job_q;
  outcome_e outcome_q;
  logic [13:0] until_break_q;
  logic [6:0] cycle_left_q;
  logic [5:0] next_q, job_node_q;
  logic [1:0] tries_q;
  logic [7:0] old_byte;
  logic begun_q, heard_q, abandoned_q, wrapped_q, empty_cycle_q, break_due_q, is_message, answered;

  assign busy_o = job_q != JobNone || events_o.finished;
  assign is_message = job_q == JobMessage;
  assign answered = outcome_q == Answered;
  assign old_byte = old_i[8*node_o[0]+:8];
  assign keep_reply_o = order_o == OrderMessage || (order_o == OrderPoll && job_q == JobAttributes);
  assign enter_o = done_i && order_o == OrderInputs;

  always_comb begin
    case (state_q)
      LookCyclic: access_o = node_access(WordInfo, node_o, '0, '0);
      LookJob: access_o = node_access(is_message ? WordPrivate : WordInfo, node_o, '0, '0);
      LowOutputs, HighOutputs:
      access_o = word_access(WordPorts | 8'({node_o, state_q == HighOutputs}), '0, '0);
      Mark:
      access_o = node_access(
        WordPrivate,
        node_o,
        InStep | SequenceBit,
        answered ? InStep | (sequence_o ? '0 : SequenceBit) : '0
      );
      StoreInfo: access_o = node_access(WordInfo, node_o, '1, answered ? {4'h8, attributes_i} : '0);
      default: access_o = '0;
    endcase
  end

  always_ff @(posedge clk_i) begin
    automatic logic counts_for_break = 1'b0;
    start_o <= 1'b0;
    events_o.round <= 1'b0;
    events_o.missed <= 1'b0;
    events_o.strike <= 1'b0;
    events_o.refused <= 1'b0;
    events_o.failed <= 1'b0;
    events_o.finished <= 1'b0;
    events_o.delivered <= 1'b0;
    events_o.break_heard <= 1'b0;

    case (state_q)
      Idle: begin
        if (wrapped_q) begin
          wrapped_q <= 1'b0;
          empty_cycle_q <= 1'b1;
          events_o.round <= 1'b1;
          counts_for_break = empty_cycle_q;
        end
        node_o <= job_node_q;
        if (is_message && (abandoned_q || (begun_q && !running_i))) begin
          outcome_q <= heard_q ? Unclear : Silent;
          events_o.failed <= 1'b1;
          events_o.node <= job_node_q;
          events_o.outcome <= heard_q ? Unclear : Silent;
          // The node may have taken a try.
          state_q <= Mark;
          abandoned_q <= 1'b1;
        end else if (job_q[2] || (is_message && running_i && cycle_left_q == '0 && !cancel_i)) begin
          begun_q <= 1'b1;
          state_q <= LookJob;
        end else if (break_busy_o || break_due_q) begin
          start_o <= 1'b1;
          order_o <= OrderBreak;
          node_o  <= 6'd0;
          state_q <= Exchange;
        end else if (running_i) begin
          node_o  <= next_q;
          state_q <= LookCyclic;
        end else begin
          next_q <= '0;
          cycle_left_q <= '0;
        end
      end

      LookCyclic: begin
        if (access_done_i) begin
          {wrapped_q, next_q} <= 7'(next_q) + 1'b1;  // one sum, with its carry
          if (cycle_left_q != '0) cycle_left_q <= cycle_left_q - 1'b1;
          start_o <= old_byte[7];
          order_o <= OrderInputs;
          info_o  <= old_byte[3:0];
          if (old_byte[7]) empty_cycle_q <= 1'b0;
          counts_for_break = old_byte[7];
          state_q <= old_byte[7] ? LowOutputs : Idle;
        end
      end

      LookJob: begin
        if (access_done_i) begin
          automatic logic skip = job_q == JobScanUnused && old_byte[7];
          start_o <= !skip;
          order_o <= is_message && (old_byte & InStep) != '0 ? OrderMessage : OrderPoll;
          sequence_o <= (old_byte & SequenceBit) != '0;
          state_q <= skip ? Finish : Exchange;
        end
      end

      LowOutputs:
      if (access_done_i) begin
        outputs_o[15:0] <= old_i;
        state_q <= HighOutputs;
      end
      HighOutputs:
      if (access_done_i) begin
        outputs_o[31:16] <= old_i;
        state_q <= Exchange;
      end

      Exchange: begin
        if (done_i) begin
          outcome_q <= outcome_i;
          state_q <= order_o inside {OrderPoll, OrderMessage} ? Judge : Idle;
          events_o.node <= node_o;
          events_o.refusal <= report_i[1:0];
          if (order_o == OrderBreak) begin
            // Several nodes may answer at once.
            events_o.break_heard <= outcome_i != Silent;
            break_busy_o <= 1'b0;
            break_due_q <= 1'b0;
          end else begin
            events_o.missed  <= outcome_i inside {Silent, Unclear} && report_i != ReportPending;
            events_o.strike  <= order_o == OrderInputs && outcome_i != Answered;
            events_o.refused <= outcome_i == Refused;
          end
        end
      end

      Judge: begin
        automatic logic counts = order_o == OrderMessage || !is_message;
        automatic logic heard = heard_q || (outcome_q == Unclear && counts);
        heard_q <= heard;
        if (is_message && !(answered && order_o == OrderPoll)) cycle_left_q <= Nodes;
        events_o.delivered <= answered && order_o == OrderMessage;
        events_o.outcome <= outcome_q;
        state_q <= Mark;
        if (outcome_q inside {Silent, Unclear}) begin
          tries_q <= tries_q + 1'b1;
          events_o.outcome <= heard ? Unclear : Silent;
          // No answer to a system job only means that no node is there.
          events_o.failed <= tries_q == '1 && (heard || is_message);
          if (tries_q != '1) state_q <= Idle;
        end
      end

      Mark: begin
        if (access_done_i) begin
          if (is_message) state_q <= answered && order_o == OrderPoll ? Idle : Finish;
          else state_q <= job_q == JobAttributes ? Finish : StoreInfo;
        end
      end

      StoreInfo: if (access_done_i) state_q <= Finish;

      default: begin
        tries_q <= '0;
        heard_q <= 1'b0;
        job_node_q <= job_node_q + 1'b1;
        state_q <= Idle;
        if (!(job_q inside {JobScanAll, JobScanUnused}) || job_node_q == '1) begin
          job_q <= JobNone;
          events_o.finished <= 1'b1;
        end
      end
    endcase

    if (counts_for_break) begin
      until_break_q <= until_break_q + 1'b1;
      if (until_break_q == '1) break_due_q <= auto_break_i;
    end
    if (break_i) break_busy_o <= 1'b1;
    if (abandon_i) abandoned_q <= 1'b1;
    if (cancel_i && is_message && !begun_q && !abandoned_q) job_q <= JobNone;
    if (job_i != JobNone) begin
      job_q <= job_i;
      job_node_q <= job_i inside {JobScanAll, JobScanUnused} ? '0 : job_node_i;
      tries_q <= '0;
      heard_q <= 1'b0;
      begun_q <= 1'b0;
      abandoned_q <= abandon_i;
    end

    if (rst_i) begin
      state_q <= Idle;
      job_q <= JobNone;
      order_o <= OrderInputs;
      next_q <= '0;
      cycle_left_q <= '0;
      until_break_q <= '0;
      wrapped_q <= 1'b0;
      empty_cycle_q <= 1'b0;
      start_o <= 1'b0;
      break_busy_o <= 1'b0;
      break_due_q <= 1'b0;
      events_o <= '0;
    end
  end

  logic unused_info;
  assign unused_info = ^old_byte[6:4];

endmodule
