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

  // One visit. `lap` counts visits; while `hold` is 1 nothing may be published. A `wide` master has
  // seven interface registers, and another three.
  function automatic void visit(input channel_t now, input sight_t seen, input logic [2:0] lap,
                                input logic wide, input logic hold, output channel_t next,
                                output action_t act);
    logic asked = seen.order.pending && !now.owes_answer;
    logic asked_doit = asked && seen.order.kind == DoIt;
    logic expired = now.timer == (now.phase == Receive && is_cyclic(
        now.step
    ) ? now.limit : Patience);
    logic [7:0] crc = crc8(now.crc, now.phase == Receive ? seen.line.data : seen.out);
    logic [7:0] most_bytes = wide ? 8'd28 : 8'd12;
    logic [7:0] cost = 8'(seen.spend);

    next = now;
    act = '0;
    act.bank = now.bank;
    act.out = now.phase == SendCrc ? now.crc : seen.out;
    act.failed = now.failed || !started(now.step);

    if (seen.line.received && now.phase != Receive) next.stray = 1'b1;
    if (seen.tick && !seen.line.busy) next.timer = now.timer + 1'b1;

    // A reply may be shorter than the registers: empty the bank while the request goes out.
    if (now.phase >= SendHeader && now.phase <= Drain && empties_bank(now.step)) begin
      act.word  = lap;
      act.lanes = {4{lap != 3'd3 || now.step != Transfer}};
    end

    case (now.phase)
      Ready, Pause: begin
        next.at  = AtHeader;
        next.crc = '0;
        // What trails a lost reply belongs to the error that was already reported.
        if (now.lost) next.stray = 1'b0;
        if (asked_doit) begin
          next.owes_answer = 1'b1;
          next.step = now.setup ? Transfer : Process;
          next.phase = SendHeader;
        end else if (now.phase == Pause && expired) begin
          next.phase = SendHeader;
        end
      end

      // 32 silent characters outlast any frame in flight and the remote's longest framing time-out.
      Settle: begin
        act.mute   = 1'b1;
        act.load   = !seen.line.full;
        next.crc   = '0;
        next.stray = 1'b0;
        if (!seen.line.full) begin
          next.at = now.at + 1'b1;
          if (now.at == AtHeader - 5'd1) next.phase = SendHeader;
        end
      end

      SendHeader: begin
        if (!seen.line.full) begin
          act.load   = 1'b1;
          next.crc   = crc;
          next.first = seen.out;
          next.phase = Plan;
        end
      end

      Plan: begin
        next.left = data_bytes(now.first, 1'b1, now.out_bytes);
        if (now.first[7:6] == 2'b01 && now.first[2]) begin
          next.at = AtAddress;
          next.phase = SendAddress;
        end else begin
          next.at = now.step == SetMode ? AtHeader : AtData;
          next.phase = next.left == '0 ? SendCrc : SendData;
        end
      end

      SendAddress, SendData: begin
        if (!seen.line.full) begin
          act.load = 1'b1;
          next.crc = crc;
          next.at  = now.at + 1'b1;
          if (now.phase == SendData) begin
            next.left = now.left - 1'b1;
            if (now.left == 5'd1) next.phase = SendCrc;
          end else if (now.at[0]) begin
            next.at = AtData;
            next.phase = now.left == '0 ? SendCrc : SendData;
          end
        end
      end

      SendCrc: begin
        act.load = !seen.line.full;
        if (!seen.line.full) next.phase = Drain;
      end

      Drain: begin
        next.left = data_bytes(now.first, 1'b0, now.in_bytes);
        next.at = reply_position(now.step, now.model, now.first);
        next.crc = '0;
        next.timer = is_cyclic(now.step) ? '0 : Margin;
        next.fresh = 1'b1;
        {next.nonzero, next.no_stop, next.was_break} = '0;
        if (!seen.line.sending) next.phase = Receive;
      end

      Receive: begin
        logic whole = seen.line.received && now.left == '0;
        logic [4:0] place = stored_position(now.step, now.model.is_8i20, now.at);
        logic raised = is_raised(now.step, now.model, now.at[2:0], now.fresh, seen.line.data);
        logic bad_character = seen.line.received && seen.line.no_stop && !now.no_stop;

        if (bad_character) {next.no_stop, next.was_break} = {1'b1, seen.line.data == '0};
        if (seen.line.received) begin
          next.crc = crc;
          next.at = now.at + 1'b1;
          next.left = now.left - 1'b1;
          next.fresh = 1'b0;
          if (now.fresh) next.first = seen.line.data;
          if (!whole && raised) next.nonzero = 1'b1;
          if (now.step == Discover && now.at == AtData + 5'd6) begin
            next.in_bytes = seen.line.data[4:0];
            next.oversize = seen.line.data == '0 || seen.line.data > most_bytes + 8'd1;
          end
          if (now.step == Discover && now.at == AtData + 5'd7) begin
            next.out_bytes = seen.line.data[4:0];
            next.oversize  = now.oversize || seen.line.data > most_bytes;
          end
          if (!whole && stores_reply(now.step, now.model.is_7i64, now.at)) begin
            act.word  = place[4:2];
            act.lanes = 4'b0001 << place[1:0];
          end
        end
        act.data = {4{seen.line.data}};

        // An exchange sets one fault bit: the first of these that applies.
        if (whole || expired) begin
          next.lost   = 1'b1;
          next.failed = 1'b1;
          if (next.no_stop && next.was_break) next.faults.serial_break = 1'b1;
          else if (next.no_stop) next.faults.overrun = 1'b1;
          else if (!whole) next.faults.timeout = 1'b1;
          else if (seen.line.data != now.crc) next.faults.crc = 1'b1;
          else begin
            next.lost   = 1'b0;
            next.failed = now.stray;
            if (now.stray) next.faults.extra_character = 1'b1;
            if (is_cyclic(now.step) && now.nonzero) next.faults.remote_fault = 1'b1;
          end
          next.stray = 1'b0;
          next.timer = now.timer;
          next.phase = started(now.step) ? Publish : Check;
        end
      end

      Check: begin
        logic excused = now.setup && now.fresh && (now.cost & Lenient) != '0 &&
            (now.step == Unit || now.step == Discover);
        logic refused = now.failed && !excused;
        logic polling = is_poll(now.step) && now.nonzero != (now.step == AmplifierPollLoop);
        step_e step;

        if (!now.failed) begin
          if (now.step == Cookie && now.first != LbpCookie) begin
            {refused, next.faults.invalid_cookie} = 2'b11;
          end
          if (now.step == ReadStatus && now.nonzero) refused = 1'b1;
          if (now.step == Discover && !now.setup && now.oversize) begin
            {refused, next.faults.overrun} = 2'b11;
          end
          if (reads_faults(now.step) && now.nonzero) {refused, next.faults.remote_fault} = 2'b11;
        end
        if (excused) {next.failed, next.lost} = '0;
        if (is_name(now.step)) begin
          next.model = seen.fits;
          // Discovery overwrites these.
          {next.in_bytes, next.out_bytes} = {5'd8, 5'd4};
        end
        // A remote may answer sooner while it has a fault, so this comes last.
        if (now.step == TimeReply) next.limit = now.timer;
        next.at = AtHeader;
        next.crc = '0;

        step = following(now.step, now.step == Name3 ? seen.fits : now.model, now.setup);
        if (refused || polling) begin
          if (refused) cost = ErrorCost;
          if (is_spent(now.cost)) begin
            {next.failed, next.faults.too_many_errors} = 2'b11;
            next.phase = Publish;
          end else begin
            if (refused) next.step = Cookie;
            next.phase = Settle;
          end
        end else begin
          next.step  = step;
          next.fresh = 1'b1;
          next.phase = started(step) ? Publish : SendHeader;
        end
      end

      Publish: begin
        // The 8I20 and the 7I64 have no fault byte, so for them only the summary bit is set.
        act.data = cs_register(
            now.step,
            now.model == '0 ? now.first : '0,
            now.nonzero,
            now.lost,
            now.failed,
            now.faults
        );
        next.timer = Margin;
        if (!hold) begin
          act.publish = 1'b1;
          act.lanes = '1;
          // Chatter leaves the start's unit number, name and pointers in place.
          act.show = started(now.step) && !now.lost && (now.step != Chatter || now.fresh);
          // LinuxCNC reads the table pointers again after its first transfers.
          act.keep_last = now.step == Transfer && !now.fresh;
          act.done = now.owes_answer;
          next.bank = now.bank ^ act.show;
          next.owes_answer = 1'b0;
          next.phase = !started(now.step) ? Stopped : now.step == Chatter ? Pause : Ready;
        end
      end

      default: ;
    endcase

    next.cost = now.cost + cost;
    if (!wide) {next.left[4], next.in_bytes[4], next.out_bytes[4], act.word[2]} = '0;
    if (asked_doit && !started(now.step)) act.done = 1'b1;

    if (seen.order.stop || (asked && !asked_doit)) begin
      logic starts = !seen.order.stop || seen.order.restart;

      {act.load, act.done, act.publish, act.lanes} = '0;
      act.blank = 1'b1;
      next.step = Cookie;
      next.setup = !seen.order.stop && seen.order.kind == SetupStart;
      next.owes_answer = !seen.order.stop;
      next.at = AtHeader;
      next.cost = ErrorCost;
      next.failed = 1'b1;
      if (seen.order.stop) {next.faults, next.bank} = '0;
      if (starts && !seen.order.baud_ok) next.faults.too_many_errors = 1'b1;
      next.phase = !starts ? Stopped : seen.order.baud_ok ? Settle : Publish;
    end
  endfunction

endpackage
