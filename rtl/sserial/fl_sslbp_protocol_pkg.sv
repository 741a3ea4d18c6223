// The smart-serial protocol of one channel, as a function from its state and what it sees to its
// next state and what it does. fl_sslbp_sequencer applies it to each channel in turn.
package fl_sslbp_protocol_pkg;
  import fl_sslbp_pkg::*;

  // The timer counts only while the wire is silent, so the limits hold at every baud rate. Outside
  // process data it runs from Margin to Patience: 400 ticks of 1 us in a normal start, of 3 us in a
  // setup start and of 125 us in a transfer. The value that TimeReply reaches is thus the remote's
  // own delay plus 40 us, and becomes the limit for process data.
  localparam logic [8:0] Margin = 9'd40, Patience = 9'd440;
  // A start gives up after 20 errors, or 2 s of polling, in which every 9 ms cost 1.
  localparam logic [7:0] ErrorCost = 8'd12, GiveUp = 8'd240;
  localparam logic [7:0] LbpCookie = 8'h5A;
  // A remote's boot loader may lack the unit number and discovery. Silence there is taken for that in
  // a setup start, but only after five errors, since a damaged request gets none either.
  localparam logic [7:0] Lenient = 8'b1100_0000;  // a cost of 64 or more
  localparam logic [7:0] NarrowBytes = 8'd12, WideBytes = 8'd28;  // in the interface registers
  localparam logic [4:0] OlderInBytes = 5'd8, OlderOutBytes = 5'd4;  // of an 8I20 or a 7I64

  typedef struct packed {
    phase_e     phase;
    step_e      step;
    logic       setup;
    logic       owes_answer;  // to the command register
    logic       bank;
    logic [4:0] at;           // the position in the channel's registers; counts in Settle
    logic [4:0] left;         // data bytes
    logic [7:0] crc;
    logic [7:0] first;        // the header while sending, then the first byte of the reply
    logic       nonzero;      // the reply shows a fault or a flag
    logic       fresh;        // no reply byte yet; in Publish, the start has just ended
    logic       stray;        // a character came that no request asked for
    logic       no_stop;
    logic       was_break;
    logic       lost;         // the latest reply did not arrive whole
    logic       failed;
    faults_t    faults;
    logic [7:0] cost;
    logic [8:0] timer;
    logic [8:0] limit;
    logic [4:0] in_bytes;     // with the fault byte
    logic [4:0] out_bytes;
    logic       oversize;
    model_t     model;
  } channel_t;

  typedef struct packed {
    order_t     order;
    line_t      line;
    logic [7:0] out;    // the byte to send, in SendHeader, SendAddress and SendData
    logic       tick;
    logic       spend;  // another 9 ms of polling have passed
    model_t     fits;   // in Check, after a letter of the name
  } sight_t;

  typedef struct packed {
    logic        load;
    logic        mute;
    logic [7:0]  out;
    logic        done;
    logic        failed;
    logic        publish;
    logic        show;
    logic        keep_last;
    logic        blank;
    logic        bank;
    logic [2:0]  word;
    logic [3:0]  lanes;
    logic [31:0] data;
  } action_t;

  function automatic logic is_spent(input logic [7:0] cost);
    return (cost & GiveUp) == GiveUp;
  endfunction

  function automatic logic is_name(input step_e step);
    return step == Name0 || step == Name1 || step == Name2 || step == Name3;
  endfunction

  function automatic logic empties_bank(input step_e step);
    return step == Process || step == Transfer || step == Cookie;
  endfunction

  function automatic logic is_cyclic(input step_e step);
    return step == Chatter || step == Process;
  endfunction

  function automatic logic [31:0] cs_register(input step_e step, input logic [7:0] fault_byte,
                                              input logic nonzero, input logic lost,
                                              input logic failed, input faults_t faults);
    logic has_faults = (is_cyclic(step) || reads_faults(step)) && !lost;
    logic not_ready = !started(step);
    logic remote_fault = has_faults && nonzero;
    return {
      has_faults ? fault_byte : 8'd0,
      8'(step),
      not_ready,
      not_ready && step <= Unit,
      failed || remote_fault,
      4'd0,
      remote_fault,
      faults
    };
  endfunction

  // Where the first byte of a reply belongs. Bytes that fall before AtData are not stored.
  function automatic logic [4:0] reply_position(input step_e step, input model_t model,
                                                input logic [7:0] header);
    case (step)
      Name0, Name1, Name2, Name3: return AtData + 5'd4 + 5'(header[1:0]);
      Discover: return AtData + 5'd6;
      default: return header == RpcProcess && model == '0 ? AtData - 5'd1 : AtData;
    endcase
  endfunction

  function automatic logic stores_reply(input step_e step, input logic is_7i64,
                                        input logic [4:0] at);
    if (step == Discover) return at[4:2] == 3'd3;
    if (step == Transfer) return at[4:2] == 3'd1 || at[4:2] == 3'd2;
    if (step == Process) return at[4:2] != 3'd0 && !(is_7i64 && at == AtData + 5'd3);
    return at[4:2] != 3'd0 && (step == Unit || is_name(step));
  endfunction

  // An 8I20 sends status, faults, voltage and temperature. Its registers have the last two first, and
  // those the other way round.
  function automatic logic [4:0] stored_position(input step_e step, input logic is_8i20,
                                                 input logic [4:0] at);
    return step == Process && is_8i20 ? at ^ {3'b011, at[3], 1'b0} : at;
  endfunction

  // Whether a data byte of a reply shows a fault, or a flag that is set.
  function automatic logic is_raised(input step_e step, input model_t model, input logic [2:0] at,
                                     input logic is_first, input logic [7:0] data);
    if (model == '0 || (step != TimeReply && !is_cyclic(step))) begin
      return data != '0 && (is_first || for_amplifier(step));
    end
    if (model.is_7i64) return at == 3'(AtData) + 3'd3 && data[3];
    return at[2:1] == 2'b11 && data != '0;
  endfunction

  // After a good reply in a start.
  function automatic step_e following(input step_e step, input model_t model, input logic setup);
    if (step == Name3 && model != '0)
      return setup ? Transfer : model.is_8i20 ? AmplifierClear : Probe;
    if (step == Discover && setup) return Transfer;
    if ((step == Probe && model.is_7i64) || step == AmplifierWatchdog) return TimeReply;
    if (step == TimeReply) return Chatter;
    return step_e'({step[4], step[3:0] + 4'd1});
  endfunction

  // What a visit comes to.
  typedef struct packed {
    channel_t   next;
    action_t    act;
    logic [7:0] cost;  // to add to the channel's
  } visit_t;

  // The functions of the phases follow. Each gets the channel's state as `now`, and returns the
  // visit with its own changes. None reads all of a structure.
  /* verilator lint_off UNUSEDSIGNAL */

  // Ready and Pause: a DoIt begins a frame, and so does the end of a pause in the chatter.
  function automatic visit_t visit_idle(input channel_t now, input logic asked_doit,
                                        input logic expired, input visit_t so_far);
    visit_t v = so_far;
    v.next.at  = AtHeader;
    v.next.crc = '0;
    // What trails a lost reply belongs to the error that was already reported.
    if (now.lost) v.next.stray = 1'b0;
    if (asked_doit) begin
      v.next.owes_answer = 1'b1;
      v.next.step = now.setup ? Transfer : Process;
      v.next.phase = SendHeader;
    end else if (now.phase == Pause && expired) begin
      v.next.phase = SendHeader;
    end
    return v;
  endfunction

  // 32 silent characters outlast any frame in flight and the remote's longest framing time-out.
  function automatic visit_t visit_settle(input channel_t now, input line_t line,
                                          input visit_t so_far);
    visit_t v = so_far;
    v.act.mute   = 1'b1;
    v.act.load   = !line.full;
    v.next.crc   = '0;
    v.next.stray = 1'b0;
    if (!line.full) begin
      v.next.at = now.at + 1'b1;
      if (now.at == AtHeader - 5'd1) v.next.phase = SendHeader;
    end
    return v;
  endfunction

  // The header says what else the request has.
  function automatic visit_t visit_plan(input channel_t now, input visit_t so_far);
    visit_t v = so_far;
    v.next.left = data_bytes(now.first, 1'b1, now.out_bytes);
    if (now.first[7:6] == DataCommand && now.first[2]) begin
      v.next.at = AtAddress;
      v.next.phase = SendAddress;
    end else begin
      v.next.at = now.step == SetMode ? AtHeader : AtData;
      v.next.phase = v.next.left == '0 ? SendCrc : SendData;
    end
    return v;
  endfunction

  // SendAddress and SendData: one byte, as soon as the UART can take it.
  function automatic visit_t visit_operands(input channel_t now, input line_t line,
                                            input logic [7:0] crc, input visit_t so_far);
    visit_t v = so_far;
    if (!line.full) begin
      v.act.load = 1'b1;
      v.next.crc = crc;
      v.next.at  = now.at + 1'b1;
      if (now.phase == SendData) begin
        v.next.left = now.left - 1'b1;
        if (now.left == 5'd1) v.next.phase = SendCrc;
      end else if (now.at[0]) begin
        v.next.at = AtData;
        v.next.phase = now.left == '0 ? SendCrc : SendData;
      end
    end
    return v;
  endfunction

  // Makes ready for the reply while the request's last bits go out.
  function automatic visit_t visit_drain(input channel_t now, input line_t line,
                                         input visit_t so_far);
    visit_t v = so_far;
    v.next.left = data_bytes(now.first, 1'b0, now.in_bytes);
    v.next.at = reply_position(now.step, now.model, now.first);
    v.next.crc = '0;
    v.next.timer = is_cyclic(now.step) ? '0 : Margin;
    v.next.fresh = 1'b1;
    v.next.nonzero = 1'b0;
    v.next.no_stop = 1'b0;
    v.next.was_break = 1'b0;
    if (!line.sending) v.next.phase = Receive;
    return v;
  endfunction

  // Receive, when a character has come.
  function automatic visit_t take_character(input channel_t now, input line_t line,
                                            input logic [7:0] crc, input logic wide,
                                            input visit_t so_far);
    visit_t v = so_far;
    logic whole = now.left == '0;
    logic [4:0] place = stored_position(now.step, now.model.is_8i20, now.at);
    logic raised = is_raised(now.step, now.model, now.at[2:0], now.fresh, line.data);
    logic [7:0] most_bytes = wide ? WideBytes : NarrowBytes;

    if (line.no_stop && !now.no_stop) begin
      v.next.no_stop   = 1'b1;
      v.next.was_break = line.data == '0;
    end
    v.next.crc = crc;
    v.next.at = now.at + 1'b1;
    v.next.left = now.left - 1'b1;
    v.next.fresh = 1'b0;
    if (now.fresh) v.next.first = line.data;
    if (!whole && raised) v.next.nonzero = 1'b1;
    if (now.step == Discover && now.at == AtData + 5'd6) begin
      v.next.in_bytes = line.data[4:0];
      v.next.oversize = line.data == '0 || line.data > most_bytes + 8'd1;
    end
    if (now.step == Discover && now.at == AtData + 5'd7) begin
      v.next.out_bytes = line.data[4:0];
      v.next.oversize  = now.oversize || line.data > most_bytes;
    end
    if (!whole && stores_reply(now.step, now.model.is_7i64, now.at)) begin
      v.act.word  = place[4:2];
      v.act.lanes = 4'b0001 << place[1:0];
    end
    return v;
  endfunction

  // Receive, when the reply is `whole` or its time has run out. An exchange sets one fault bit: the
  // first of these that applies.
  function automatic visit_t end_reply(input channel_t now, input line_t line, input logic whole,
                                       input visit_t so_far);
    visit_t v = so_far;
    v.next.lost   = 1'b1;
    v.next.failed = 1'b1;
    if (v.next.no_stop && v.next.was_break) v.next.faults.serial_break = 1'b1;
    else if (v.next.no_stop) v.next.faults.overrun = 1'b1;
    else if (!whole) v.next.faults.timeout = 1'b1;
    else if (line.data != now.crc) v.next.faults.crc = 1'b1;
    else begin
      v.next.lost   = 1'b0;
      v.next.failed = now.stray;
      if (now.stray) v.next.faults.extra_character = 1'b1;
      if (is_cyclic(now.step) && now.nonzero) v.next.faults.remote_fault = 1'b1;
    end
    v.next.stray = 1'b0;
    v.next.timer = now.timer;
    v.next.phase = started(now.step) ? Publish : Check;
    return v;
  endfunction

  // Judges a reply in a start, and picks the next step. `fits` is as in sight_t.
  function automatic visit_t visit_check(input channel_t now, input model_t fits,
                                         input visit_t so_far);
    visit_t v = so_far;
    logic excused = now.setup && now.fresh && (now.cost & Lenient) != '0 &&
            (now.step == Unit || now.step == Discover);
    logic refused = now.failed && !excused;
    logic polling = is_poll(now.step) && now.nonzero != (now.step == AmplifierPollLoop);
    step_e step;

    if (!now.failed) begin
      if (now.step == Cookie && now.first != LbpCookie) begin
        refused = 1'b1;
        v.next.faults.invalid_cookie = 1'b1;
      end
      if (now.step == ReadStatus && now.nonzero) refused = 1'b1;
      if (now.step == Discover && !now.setup && now.oversize) begin
        refused = 1'b1;
        v.next.faults.overrun = 1'b1;
      end
      if (reads_faults(now.step) && now.nonzero) begin
        refused = 1'b1;
        v.next.faults.remote_fault = 1'b1;
      end
    end
    if (excused) begin
      v.next.failed = 1'b0;
      v.next.lost   = 1'b0;
    end
    if (is_name(now.step)) begin
      v.next.model = fits;
      // Discovery overwrites these.
      v.next.in_bytes = OlderInBytes;
      v.next.out_bytes = OlderOutBytes;
    end
    // A remote may answer sooner while it has a fault, so this comes last.
    if (now.step == TimeReply) v.next.limit = now.timer;
    v.next.at = AtHeader;
    v.next.crc = '0;

    step = following(now.step, now.step == Name3 ? fits : now.model, now.setup);
    if (refused || polling) begin
      if (refused) v.cost = ErrorCost;
      if (is_spent(now.cost)) begin
        v.next.failed = 1'b1;
        v.next.faults.too_many_errors = 1'b1;
        v.next.phase = Publish;
      end else begin
        if (refused) v.next.step = Cookie;
        v.next.phase = Settle;
      end
    end else begin
      v.next.step  = step;
      v.next.fresh = 1'b1;
      v.next.phase = started(step) ? Publish : SendHeader;
    end
    return v;
  endfunction

  // Shows the host the result, unless it is in the middle of reading.
  function automatic visit_t visit_publish(input channel_t now, input logic hold,
                                           input visit_t so_far);
    visit_t v = so_far;
    // The 8I20 and the 7I64 have no fault byte, so for them only the summary bit is set.
    v.act.data = cs_register(now.step, now.model == '0 ? now.first : '0, now.nonzero, now.lost,
                             now.failed, now.faults);
    v.next.timer = Margin;
    if (!hold) begin
      v.act.publish = 1'b1;
      v.act.lanes = '1;
      // Chatter leaves the start's unit number, name and pointers in place.
      v.act.show = started(now.step) && !now.lost && (now.step != Chatter || now.fresh);
      // LinuxCNC reads the table pointers again after its first transfers.
      v.act.keep_last = now.step == Transfer && !now.fresh;
      v.act.done = now.owes_answer;
      v.next.bank = now.bank ^ v.act.show;
      v.next.owes_answer = 1'b0;
      v.next.phase = !started(now.step) ? Stopped : now.step == Chatter ? Pause : Ready;
    end
    return v;
  endfunction

  // A stop or a start, which cuts any phase short.
  function automatic visit_t obey(input order_t order, input visit_t so_far);
    visit_t v = so_far;
    logic   starts = !order.stop || order.restart;

    v.act.load = 1'b0;
    v.act.done = 1'b0;
    v.act.publish = 1'b0;
    v.act.lanes = '0;
    v.act.blank = 1'b1;
    v.next.step = Cookie;
    v.next.setup = !order.stop && order.kind == SetupStart;
    v.next.owes_answer = !order.stop;
    v.next.at = AtHeader;
    v.next.cost = ErrorCost;
    v.next.failed = 1'b1;
    if (order.stop) begin
      v.next.faults = '0;
      v.next.bank   = 1'b0;
    end
    if (starts && !order.baud_ok) v.next.faults.too_many_errors = 1'b1;
    v.next.phase = !starts ? Stopped : order.baud_ok ? Settle : Publish;
    return v;
  endfunction

  /* verilator lint_on UNUSEDSIGNAL */

  // One visit. `lap` counts visits; while `hold` is 1 nothing may be published. A `wide` master has
  // seven interface registers, and another three.
  function automatic void visit(input channel_t now, input sight_t seen, input logic [2:0] lap,
                                input logic wide, input logic hold, output channel_t next,
                                output action_t act);
    logic asked = seen.order.pending && !now.owes_answer;
    logic asked_doit = asked && seen.order.kind == DoIt;
    logic [8:0] limit = now.phase == Receive && is_cyclic(now.step) ? now.limit : Patience;
    logic expired = now.timer == limit;
    logic [7:0] crc = crc8(now.crc, now.phase == Receive ? seen.line.data : seen.out);
    logic whole = seen.line.received && now.left == '0;
    visit_t v;

    v.next = now;
    v.act = '0;
    v.cost = 8'(seen.spend);
    v.act.bank = now.bank;
    v.act.out = now.phase == SendCrc ? now.crc : seen.out;
    v.act.failed = now.failed || !started(now.step);

    if (seen.line.received && now.phase != Receive) v.next.stray = 1'b1;
    if (seen.tick && !seen.line.busy) v.next.timer = now.timer + 1'b1;

    // A reply may be shorter than the registers: empty the bank while the request goes out.
    if (now.phase >= SendHeader && now.phase <= Drain && empties_bank(now.step)) begin
      v.act.word  = lap;
      v.act.lanes = {4{lap != 3'd3 || now.step != Transfer}};
    end

    case (now.phase)
      Ready, Pause: v = visit_idle(now, asked_doit, expired, v);
      Settle: v = visit_settle(now, seen.line, v);
      SendHeader: begin
        if (!seen.line.full) begin
          v.act.load   = 1'b1;
          v.next.crc   = crc;
          v.next.first = seen.out;
          v.next.phase = Plan;
        end
      end
      Plan: v = visit_plan(now, v);
      SendAddress, SendData: v = visit_operands(now, seen.line, crc, v);
      SendCrc: begin
        v.act.load = !seen.line.full;
        if (!seen.line.full) v.next.phase = Drain;
      end
      Drain: v = visit_drain(now, seen.line, v);
      Receive: begin
        v.act.data = {4{seen.line.data}};
        if (seen.line.received) v = take_character(now, seen.line, crc, wide, v);
        if (whole || expired) v = end_reply(now, seen.line, whole, v);
      end
      Check: v = visit_check(now, seen.fits, v);
      Publish: v = visit_publish(now, hold, v);
      default: ;
    endcase

    v.next.cost = now.cost + v.cost;
    if (!wide) begin
      v.next.left[4] = 1'b0;
      v.next.in_bytes[4] = 1'b0;
      v.next.out_bytes[4] = 1'b0;
      v.act.word[2] = 1'b0;
    end
    if (asked_doit && !started(now.step)) v.act.done = 1'b1;

    if (seen.order.stop || (asked && !asked_doit)) v = obey(seen.order, v);
    next = v.next;
    act  = v.act;
  endfunction

endpackage
