// What I/O nodes and data nodes share: the address, the watchdog, port data, polls and breaks.
//
// Only a whole cyclic frame for this node's ports changes the outputs or feeds the watchdog.
//
// Reset:  Synchronous, for three clocks or more. It clears the outputs.
// Timing: 30 MHz. `polled_o` and `message_o` last one clock.
module fl_motionnet_node
  import fl_motionnet_pkg::*;
(
    input logic clk_i,
    input logic rst_i,  // for three clocks or more

    input straps_t        straps_i,    // asynchronous
    input logic    [ 2:0] pmd_i,
    input logic    [ 7:0] capacity_i,  // the words of the longest message; 0 for an I/O node
    input logic    [11:0] model_i,
    input logic           brk_i,       // asynchronous

    input  logic [1:0] si_i,     // asynchronous; bit 0 is the earlier sample
    output logic [1:0] so_o,
    output logic       soe_o,
    output logic       dnso_no,
    output logic       tout_no,
    output logic       mrer_no,
    output logic       msel_no,

    input  logic [31:0] inputs_i,
    output logic [31:0] outputs_o,
    output logic        cleared_o,  // the watchdog holds the outputs at 0

    // For fl_motionnet_mailbox.
    output receive_t       receive_o,
    output logic           tick_o,
    output logic           polled_o,
    output logic           message_o,      // a good message that fits has ended
    output logic     [7:0] control_o,      // its sequence bit, and its words less 1
    input  logic           answer_i,
    input  logic           pending_i,
    input  logic     [7:0] reply_words_i,
    output logic     [8:0] reply_index_o,  // the first byte is number 2
    input  logic     [7:0] reply_byte_i
);

  // Two nodes that share an address send different phases, so their answers to a poll collide.
  localparam logic [7:0] PollWords = 8'd3;
  localparam logic [8:0] ReportHeader = 9'd2;  // bytes: the report, and its number of words

  straps_t straps_q;
  logic [1:0] si_q, brk_q;
  always_ff @(posedge clk_i) begin
    straps_q <= straps_i;
    si_q <= si_i;
    brk_q <= {brk_q[0], brk_i};
  end

  report_e report_q;
  start_e start_q;
  transmit_t transmit;
  logic [31:0] staged_q, sampled_q;
  logic [11:0] phase;
  logic [8:0] length_q, reply_length_q;
  logic [7:0] words_q, reply_byte;
  logic [1:0] kind_q;
  logic [5:0] address;
  logic [2:0] inputs;
  logic known, timed_out, break_waits, sending, send_q, feed_q, own_q, fits_q, selected, damaged;

  logic   has_outputs;
  order_e order;
  assign has_outputs = receive_o.start == StartOutputs;
  assign order = has_outputs ? OrderInputs : order_e'(kind_q);
  assign inputs = input_ports(pmd_i);
  assign tout_no = !timed_out;
  assign mrer_no = !damaged;
  assign msel_no = !selected;
  assign cleared_o = timed_out && !straps_q.tud;
  assign transmit = '{
          send: send_q,
          start: start_q,
          salt: address,
          length: reply_length_q,
          data: reply_byte
      };

  logic [47:0] attributes;
  assign attributes = {
    4'd0,
    sampled_q[11:0],
    model_i,
    1'b0,
    pmd_i,
    capacity_i != '0,
    7'h01,
    capacity_i == '0 ? 8'd0 : 8'(5'(capacity_i[6:2] - 5'd1))
  };

  always_comb begin
    automatic logic [ 1:0] lane = reply_index_o[1:0];
    automatic logic [63:0] poll = {attributes, 16'd0};
    if (start_q == StartInputs) reply_byte = sampled_q[8*lane+:8];
    else if (reply_index_o[8:1] == '0) reply_byte = lane[0] ? words_q : 8'(report_q);
    else if (kind_q == OrderPoll) reply_byte = poll[8*reply_index_o[2:0]+:8];
    else reply_byte = reply_byte_i;
  end

  always_ff @(posedge clk_i) begin
    send_q <= 1'b0;
    feed_q <= 1'b0;
    polled_o <= 1'b0;
    message_o <= 1'b0;

    if (receive_o.begun) begin
      length_q <= 9'd1;
      staged_q <= '0;
      own_q <= 1'b0;
    end
    if (receive_o.valid && !sending) begin
      automatic logic [7:0] data = receive_o.data;
      if (receive_o.index == '0) begin
        kind_q <= data[7:6];
        own_q  <= known && data[5:0] == address;
        fits_q <= has_outputs ? inputs == {1'b0, ~data[7:6]} : inputs[2];
        if (has_outputs) length_q <= 9'(data[7:6]) + 9'd2;
        else if (data[7:6] == OrderMessage) length_q <= 9'd2;
      end else if (has_outputs) begin
        // The outputs are the last ports.
        automatic logic [1:0] port = receive_o.index[1:0] + ~kind_q - 2'd1;
        for (int i = 0; i < 4; i++) if (port == 2'(i)) staged_q[8*i+:8] <= data;
      end else if (receive_o.index == 9'd1) begin
        control_o <= data;
        fits_q <= {1'b0, data[6:0]} < capacity_i;
        length_q <= {1'b0, data[6:0], 1'b0} + 9'd4;
      end
    end

    if (cleared_o && !feed_q) outputs_o <= '0;
    if (receive_o.good && !sending) begin
      start_q <= StartReport;
      report_q <= ReportOk;
      words_q <= '0;
      reply_length_q <= ReportHeader;
      if (order == OrderBreak) begin
        send_q   <= break_waits;
        report_q <= ReportBreak;
      end else if (own_q) begin
        send_q <= 1'b1;
        if (order == OrderPoll) begin
          polled_o <= 1'b1;
          sampled_q[11:0] <= phase;
          words_q <= PollWords;
          reply_length_q <= ReportHeader + 9'd2 * PollWords;
        end else if (!fits_q) begin
          report_q <= order == OrderInputs ? ReportWrongPorts :
              capacity_i == '0 ? ReportNoMailbox : ReportTooLong;
        end else if (order == OrderInputs) begin
          start_q <= StartInputs;
          reply_length_q <= 9'(inputs);
          feed_q <= 1'b1;
          outputs_o <= staged_q;
          sampled_q <= inputs_i;
        end else begin
          send_q <= 1'b0;
          message_o <= 1'b1;
        end
      end
    end else if (answer_i) begin
      send_q <= 1'b1;
      if (pending_i) begin
        report_q <= ReportPending;
      end else begin
        words_q <= reply_words_i;
        reply_length_q <= ReportHeader + {reply_words_i, 1'b0};
      end
    end

    if (rst_i) begin
      send_q <= 1'b0;
      outputs_o <= '0;
    end
  end

  fl_motionnet_line u_line (
      .clk_i,
      .rst_i,
      .speed_i(straps_q.spd),
      .tick_o,
      .transmit_i(transmit),
      .transmit_index_o(reply_index_o),
      .sending_o(sending),
      .receive_salt_i(6'd0),
      .receive_length_i(length_q),
      .receive_o,
      .line_i(si_q),
      .line_o(so_o),
      .enable_o(soe_o)
  );

  fl_motionnet_address u_address (
      .clk_i,
      .rst_i,
      .from_pins_i(straps_q.dnsm),
      .pins_ni(straps_q.dn_n),
      .chain_i(straps_q.dn_n[0]),
      .chain_o(dnso_no),
      .address_o(address),
      .known_o(known)
  );

  fl_motionnet_node_timers u_timers (
      .clk_i,
      .rst_i,
      .speed_i(straps_q.spd),
      .long_i(straps_q.tmd),
      .feed_i(feed_q),
      .timed_out_o(timed_out),
      .brk_i(brk_q[1]),
      .break_sent_i(send_q && report_q == ReportBreak),
      .break_waits_o(break_waits),
      .phase_o(phase)
  );

  fl_stretch u_selected (
      .clk_i,
      .rst_i,
      .tick_i  (1'b1),
      .pulse_i (receive_o.good && own_q && order != OrderBreak),
      .active_o(selected)
  );

  fl_stretch u_damaged (
      .clk_i,
      .rst_i,
      .tick_i  (1'b1),
      .pulse_i (receive_o.ended && !receive_o.good),
      .active_o(damaged)
  );

endmodule
