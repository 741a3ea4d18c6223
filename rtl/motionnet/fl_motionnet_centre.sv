// The Motionnet centre, with the programming model of a G9001A.
//
// Reset:  Synchronous. It stops the cycle, and the map then takes 256 clocks to clear.
// Timing: 30 MHz. An access lasts one clock, and the data of a read come in the next. No access may
//         come in the two clocks after another, and none but a read of the status while `busy_o` is
//         1.
module fl_motionnet_centre
  import fl_motionnet_pkg::*;
  import fl_motionnet_centre_pkg::*;
(
    input logic       clk_i,
    input logic       rst_i,
    input logic [1:0] speed_i,  // 2.5, 5, 10 or 20 Mbps
    input logic       halt_i,   // stops the cycle, and gives up a message

    input  logic        read_i,
    input  logic        write_i,
    input  logic [ 8:1] address_i,
    input  logic [ 1:0] lanes_i,
    input  logic [15:0] data_i,
    output logic [15:0] data_o,
    output logic        busy_o,

    // Beyond the G9001A: a read with `peek_i` gives word address_i[7:1] of the reply and leaves it.
    input  logic           peek_i,
    output logic     [7:0] reply_length_o,
    output outcome_e       outcome_o,       // of the latest job

    input  centre_in_t  pins_i,  // asynchronous
    output centre_out_t pins_o
);

  localparam logic [15:0] Version = 16'd1;

  access_t [2:0] accesses;
  events_t events;
  job_e job;
  order_e order;
  outcome_e outcome;
  report_e report;
  logic [31:0] outputs, first_bytes;
  logic [15:0] old, buffer, interrupt_status, errors, cycle_us, from_map, from_fifo, register_q;
  logic [15:0] written, message_word, reply_word;
  logic [9:0] environment;
  logic [8:0] status;
  logic [7:0] low_q, reply_words;
  logic [6:0] clear_status, last_word, message_address, reply_address;
  logic [5:0] job_node, node, last_delivery;
  logic [3:0] info;
  logic [2:0] access_done, command_error;
  logic rst, soft_reset, clearing, running, job_busy, break_busy, any_in_use, any_error, any_change;
  logic empty_message, empty_reply, clear_errors, ask_break, cancel, asked, outputs_written;
  logic start, sequence_bit, keep_reply, done, enter, carrier, reply_write;
  logic has_words, has_message, has_reply, at_status, at_fifo, map_read_q, fifo_read_q, interrupt_q;

  logic in_reply;
  assign in_reply = {1'b0, address_i[7:1]} < reply_length_o;
  assign rst = rst_i || soft_reset;
  assign at_status = !peek_i && address_i == WordCommand;
  assign at_fifo = !peek_i && address_i == WordFifo;
  // An 8-bit CPU gives the low byte of a command or of a FIFO word first.
  assign written = {data_i[15:8], lanes_i[0] ? data_i[7:0] : low_q};
  assign data_o = map_read_q ? from_map : fifo_read_q ? from_fifo : register_q;
  assign pins_o.int_n = !interrupt_q;

  always_ff @(posedge clk_i) begin
    if (write_i && (at_status || at_fifo)) low_q <= data_i[7:0];
    if (read_i) begin
      map_read_q  <= !peek_i && address_i >= WordInfo && !clearing;
      fifo_read_q <= !job_busy && (peek_i ? in_reply : at_fifo && has_reply);
      register_q  <= '0;
      if (at_status)
        register_q <= {break_busy, job_busy, clearing, running, 1'b0, has_reply, has_words, status};
      if (!peek_i && address_i == WordInterrupts) register_q <= interrupt_status;
      if (!peek_i && address_i == WordBuffer) register_q <= buffer;
    end
    interrupt_q <= (status[6:0] & ~environment[6:0]) != '0;
    if (events.finished) outcome_o <= events.outcome;
    if (asked || rst) outcome_o <= NotSent;
  end

  fl_motionnet_commands u_commands (
      .clk_i,
      .rst_i(rst),
      .write_i(write_i && !peek_i),
      .address_i,
      .lanes_i,
      .data_i(written),
      .busy_o,
      .halt_i,
      .job_busy_i(job_busy),
      .any_in_use_i(any_in_use),
      .has_message_i(has_message),
      .registers_i({16'(last_delivery), cycle_us, errors, Version}),
      .buffer_o(buffer),
      .environment_o(environment),
      .running_o(running),
      .reset_o(soft_reset),
      .empty_message_o(empty_message),
      .empty_reply_o(empty_reply),
      .clear_status_o(clear_status),
      .clear_errors_o(clear_errors),
      .break_o(ask_break),
      .cancel_o(cancel),
      .asked_o(asked),
      .job_o(job),
      .job_node_o(job_node),
      .access_error_o(command_error),
      .outputs_written_o(outputs_written),
      .access_o(accesses[2]),
      .done_i(access_done[2]),
      .old_i(old)
  );

  fl_motionnet_status u_status (
      .clk_i,
      .rst_i(rst),
      .events_i(events),
      .access_error_i((read_i || write_i) && at_fifo && job_busy ? JobUnderWay : command_error),
      .clear_i(read_i && at_status && lanes_i[0] && !environment[Mclr] ? '1 : clear_status),
      .outputs_written_i(outputs_written),
      .any_error_i(any_error),
      .any_change_i(any_change),
      .status_o(status),
      .interrupt_status_o(interrupt_status),
      .last_delivery_o(last_delivery)
  );

  fl_motionnet_map u_map (
      .clk_i,
      .rst_i(rst),
      .clearing_o(clearing),
      .access_i(accesses),
      .done_o(access_done),
      .old_o(old),
      .read_i,
      .read_address_i(address_i),
      .read_data_o(from_map),
      .any_in_use_o(any_in_use),
      .any_error_o(any_error),
      .any_change_o(any_change)
  );

  fl_motionnet_fifos u_fifos (
      .clk_i,
      .rst_i(rst),
      .push_i(write_i && at_fifo && lanes_i[1] && !job_busy),
      .push_word_i(written),
      .empty_message_i(empty_message),
      .take_i(job == JobMessage),
      .has_words_o(has_words),
      .has_message_o(has_message),
      .last_word_o(last_word),
      .message_address_i(message_address),
      .message_word_o(message_word),
      .reply_write_i(reply_write && keep_reply),
      .reply_address_i(reply_address),
      .reply_word_i(reply_word),
      .publish_i(done && keep_reply && outcome == Answered),
      // A poll's third word is not an attribute.
      .reply_words_i(order == OrderPoll ? 8'd2 : reply_words),
      .empty_reply_i(empty_reply),
      .read_i,
      .pop_i(read_i && at_fifo && lanes_i[1] && !job_busy),
      .peek_i,
      .peek_address_i(address_i[7:1]),
      .read_word_o(from_fifo),
      .reply_length_o,
      .has_reply_o(has_reply)
  );

  fl_motionnet_sequencer u_sequencer (
      .clk_i,
      .rst_i(rst),
      .running_i(running),
      .job_i(job),
      .job_node_i(job_node),
      .cancel_i(cancel),
      .abandon_i(halt_i),
      .auto_break_i(!environment[Bkof]),
      .break_i(ask_break),
      .busy_o(job_busy),
      .break_busy_o(break_busy),
      .events_o(events),
      .access_o(accesses[0]),
      .access_done_i(access_done[0]),
      .old_i(old),
      .start_o(start),
      .order_o(order),
      .node_o(node),
      .info_o(info),
      .outputs_o(outputs),
      .sequence_o(sequence_bit),
      .keep_reply_o(keep_reply),
      .done_i(done),
      .outcome_i(outcome),
      .report_i(report),
      .attributes_i({first_bytes[15], first_bytes[18:16]}),
      .enter_o(enter)
  );

  fl_motionnet_results u_results (
      .clk_i,
      .rst_i(rst),
      .start_i(enter),
      .good_i(outcome == Answered),
      .node_i(node),
      .info_i(info),
      .inputs_i(first_bytes),
      .access_o(accesses[1]),
      .done_i(access_done[1]),
      .old_i(old)
  );

  fl_motionnet_exchange u_exchange (
      .clk_i,
      .rst_i(rst),
      .speed_i,
      .start_i(start),
      .order_i(order),
      .node_i(node),
      .pmd_i(info[2:0]),
      .outputs_i(outputs),
      .control_i({sequence_bit, last_word}),
      .message_address_o(message_address),
      .message_word_i(message_word),
      .reply_write_o(reply_write),
      .reply_address_o(reply_address),
      .reply_word_o(reply_word),
      .done_o(done),
      .outcome_o(outcome),
      .report_o(report),
      .reply_words_o(reply_words),
      .first_bytes_o(first_bytes),
      .pins_i,
      .so_o(pins_o.so),
      .soe_o(pins_o.soe),
      .carrier_o(carrier)
  );

  fl_motionnet_monitors u_monitors (
      .clk_i,
      .rst_i(rst),
      .carrier_i(carrier),
      .missed_i(events.missed),
      .refused_i(events.refused),
      .round_i(events.round),
      .clear_errors_i(clear_errors),
      .mcry_no(pins_o.mcry_n),
      .merr_no(pins_o.merr_n),
      .merf_no(pins_o.merf_n),
      .msyn_o(pins_o.msyn),
      .errors_o(errors),
      .cycle_us_o(cycle_us)
  );

  logic unused_environment;
  assign unused_environment = environment[7];

endmodule
