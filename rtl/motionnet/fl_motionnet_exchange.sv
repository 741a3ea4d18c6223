// One request of the centre, and the answer to it.
//
// It ends with a good answer, or when the line has been still for 80 bits, or, if noise goes on,
// after 5,461 bits. The request must stand from `start_i` until `done_o`, and `outputs_i` from 25
// clocks after the start.
//
// Reset:  Synchronous. It gives up the exchange, with no `done_o`.
// Timing: `done_o` lasts one clock, and `outcome_o` is valid with it.
module fl_motionnet_exchange
  import fl_motionnet_pkg::*;
  import fl_motionnet_centre_pkg::*;
(
    input logic       clk_i,
    input logic       rst_i,
    input logic [1:0] speed_i,

    input logic          start_i,
    input order_e        order_i,    // OrderInputs for any cyclic exchange
    input logic   [ 5:0] node_i,
    input logic   [ 2:0] pmd_i,
    input logic   [31:0] outputs_i,
    input logic   [ 7:0] control_i,  // of a message

    output logic [ 6:0] message_address_o,
    input  logic [15:0] message_word_i,
    output logic        reply_write_o,      // not yet checked
    output logic [ 6:0] reply_address_o,
    output logic [15:0] reply_word_o,

    output logic            done_o,
    output outcome_e        outcome_o,
    output report_e         report_o,
    output logic     [ 7:0] reply_words_o,
    output logic     [31:0] first_bytes_o,  // the input ports, or the first words of a report

    input  centre_in_t       pins_i,
    output logic       [1:0] so_o,
    output logic             soe_o,
    output logic             carrier_o
);

  localparam logic [6:0] StillTicks = 7'd120;
  localparam logic [7:0] MostWords = 8'd128;

  // The line that moved last is the one to listen to.
  centre_in_t pins_q;
  logic last_a_q, last_b_q, was_b_q, use_b;
  assign use_b = pins_q.sia == {2{last_a_q}} && (was_b_q || pins_q.sib != {2{last_b_q}});
  always_ff @(posedge clk_i) begin
    pins_q   <= pins_i;
    last_a_q <= pins_q.sia[1];
    last_b_q <= pins_q.sib[1];
    was_b_q  <= use_b;
  end

  report_e report_q;
  transmit_t transmit;
  receive_t receive;
  logic [13:0] elapsed_q;
  logic [8:0] index, length_q;
  logic [7:0] low_q;
  logic [6:0] still_q;
  logic [3:0] edges_q;
  logic [2:0] inputs;
  logic tick, sending, listening_q, framed_q, has_outputs, is_report;

  assign inputs = input_ports(pmd_i);
  assign has_outputs = order_i == OrderInputs && !inputs[2];
  assign is_report = receive.start == StartReport;
  assign report_o = receive.good && is_report ? report_q : ReportOk;
  assign carrier_o = receive.changed || soe_o;
  assign message_address_o = index[7:1] - 1'b1;
  assign reply_address_o = receive.index[7:1] - 1'b1;
  assign reply_word_o = {receive.data, low_q};
  assign reply_write_o = framed_q && receive.valid && is_report &&
      receive.index[0] && receive.index[8:1] != '0;

  always_comb begin
    automatic logic [1:0] port = index[1:0] + inputs[1:0] - 2'd1;
    transmit.send   = start_i;
    transmit.start  = has_outputs ? StartOutputs : StartOrder;
    transmit.salt   = '0;
    transmit.length = 9'd1;
    transmit.data   = outputs_i[8*port+:8];
    if (has_outputs) transmit.length = 9'd5 - 9'(inputs[1:0]);
    if (order_i == OrderMessage) begin
      transmit.length = {1'b0, control_i[6:0], 1'b0} + 9'd4;
      transmit.data   = index == 9'd1 ? control_i : message_word_i[8*index[0]+:8];
    end
    if (index == '0) transmit.data = {has_outputs ? ~inputs[1:0] : 2'(order_i), node_i};
  end

  always_comb begin
    automatic logic plain = is_report && report_q == ReportOk;
    done_o = listening_q && (still_q == StillTicks || elapsed_q[13]);
    // A glitch at the turn of the line makes fewer edges than any frame.
    outcome_o = edges_q[3] ? Unclear : Silent;
    if (framed_q && receive.good) begin
      done_o = 1'b1;
      outcome_o = Unclear;
      if (order_i == OrderInputs ? !is_report : plain) outcome_o = Answered;
      if (is_report && report_q inside {ReportWrongPorts, ReportNoMailbox, ReportTooLong})
        outcome_o = Refused;
    end
  end

  always_ff @(posedge clk_i) begin
    if (listening_q && tick) begin
      still_q   <= still_q + 1'b1;
      elapsed_q <= elapsed_q + 1'b1;
    end
    if (receive.changed) begin
      still_q <= 7'd0;
      edges_q <= edges_q + 4'(!edges_q[3]);
    end
    if (receive.begun) begin
      framed_q <= listening_q;
      length_q <= is_report ? 9'd2 : 9'(inputs);
    end
    if (framed_q && receive.valid) begin
      automatic logic [8:0] place = is_report ? receive.index - 9'd2 : receive.index;
      low_q <= receive.data;
      for (int i = 0; i < 4; i++) if (place == 9'(i)) first_bytes_o[8*i+:8] <= receive.data;
      if (is_report && receive.index == 9'd0) report_q <= report_e'(receive.data[2:0]);
      if (is_report && receive.index == 9'd1) begin
        reply_words_o <= receive.data;
        length_q <= {receive.data, 1'b0} + 9'd2;
        if (receive.data > MostWords) framed_q <= 1'b0;
      end
    end

    if (sending) begin
      listening_q <= 1'b1;
      still_q <= '0;
      elapsed_q <= '0;
      edges_q <= '0;
      framed_q <= 1'b0;
    end
    if (done_o || rst_i) begin
      listening_q <= 1'b0;
      framed_q <= 1'b0;
    end
  end

  fl_motionnet_line #(
      .Centre(1'b1)
  ) u_line (
      .clk_i,
      .rst_i,
      .speed_i,
      .tick_o(tick),
      .transmit_i(transmit),
      .transmit_index_o(index),
      .sending_o(sending),
      .receive_salt_i(node_i),
      .receive_length_i(length_q),
      .receive_o(receive),
      .line_i(use_b ? pins_q.sib : pins_q.sia),
      .line_o(so_o),
      .enable_o(soe_o)
  );

  logic unused_end;
  assign unused_end = receive.ended;

endmodule
