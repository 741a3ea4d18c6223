// The centre's status and interrupt status registers, and RDJADD.
//
// Reset:  Synchronous. It clears all three.
// Timing: An event shows a clock later, and wins over a clear in the same clock.
module fl_motionnet_status
  import fl_motionnet_centre_pkg::*;
(
    input logic clk_i,
    input logic rst_i,

    input events_t       events_i,
    input logic    [2:0] access_error_i,     // a CAE code, for one clock
    input logic    [6:0] clear_i,
    input logic          outputs_written_i,
    input logic          any_error_i,
    input logic          any_change_i,

    output logic [ 8:0] status_o,
    output logic [15:0] interrupt_status_o,
    output logic [ 5:0] last_delivery_o
);

  logic [6:0] flags_q;
  logic [5:0] node_q;
  logic [2:0] access_code_q;
  logic [1:0] refusal_q, cycles_left_q, held_q;
  logic not_received_q, spoiled_q;

  assign status_o = {cycles_left_q != '0, 1'b0, flags_q | 7'({any_error_i, any_change_i, 2'b00})};
  assign interrupt_status_o = {1'b0, access_code_q, 2'b00, refusal_q, not_received_q, 1'b0, node_q};

  always_ff @(posedge clk_i) begin
    // A job's errors show together with CEND, or reading the status could clear them before it.
    automatic logic [1:0] errors = {events_i.refused && events_i.strike, 1'b0};
    if (events_i.finished) errors |= held_q;
    held_q <= held_q | {events_i.refused && !events_i.strike, events_i.failed};
    if (events_i.finished) held_q <= '0;
    flags_q <= flags_q & ~clear_i |
        {access_error_i != '0, errors, 2'b00, events_i.break_heard, events_i.finished};
    if (access_error_i != '0) access_code_q <= access_error_i;
    if (events_i.refused) begin
      node_q <= events_i.node;
      refusal_q <= events_i.refusal;
    end
    if (events_i.failed) begin
      node_q <= events_i.node;
      not_received_q <= events_i.outcome == Silent;
    end
    if (events_i.delivered) last_delivery_o <= events_i.node;

    if (events_i.strike) spoiled_q <= 1'b1;
    if (events_i.round) begin
      spoiled_q <= 1'b0;
      if (cycles_left_q != '0) cycles_left_q <= spoiled_q ? 2'd2 : cycles_left_q - 1'b1;
    end
    if (outputs_written_i) cycles_left_q <= 2'd2;

    if (rst_i) begin
      flags_q <= '0;
      node_q <= '0;
      access_code_q <= '0;
      refusal_q <= '0;
      not_received_q <= 1'b0;
      last_delivery_o <= '0;
      cycles_left_q <= '0;
      spoiled_q <= 1'b0;
      held_q <= '0;
    end
  end

  logic unused_event;
  assign unused_event = events_i.missed;

endmodule
