// Carries out the CPU's commands, and its writes to the map. It holds RENV0 and the I/O buffer.
// A write to an input port changes nothing.
//
// Reset:  Synchronous. It stops the cycle, and clears RENV0 and the buffer.
// Timing: `busy_o` is 1 from the clock after a write until its effect shows.
module fl_motionnet_commands
  import fl_motionnet_centre_pkg::*;
(
    input logic clk_i,
    input logic rst_i,

    // Only while not busy.
    input  logic        write_i,
    input  logic [ 7:0] address_i,
    input  logic [ 1:0] lanes_i,
    input  logic [15:0] data_i,     // with the low byte of a command that came in two
    output logic        busy_o,

    input logic             halt_i,
    input logic             job_busy_i,
    input logic             any_in_use_i,
    input logic             has_message_i,
    input logic [3:0][15:0] registers_i,    // RVER, RERCNT, RSYCNT, RDJADD

    output logic [15:0] buffer_o,
    output logic [ 9:0] environment_o,
    output logic        running_o,

    // These last one clock.
    output logic       reset_o,
    output logic       empty_message_o,
    output logic       empty_reply_o,
    output logic [6:0] clear_status_o,
    output logic       clear_errors_o,
    output logic       break_o,
    output logic       cancel_o,
    output logic       asked_o,           // a job was asked for, whether or not it starts
    output job_e       job_o,
    output logic [5:0] job_node_o,
    output logic [2:0] access_error_o,
    output logic       outputs_written_o,

    output access_t        access_o,
    input  logic           done_i,
    input  logic    [15:0] old_i
);

  // The commands that carry no operand.
  localparam logic [15:0] Reset = 16'h0100, EmptyMessage = 16'h0200, EmptyReply = 16'h0300;
  localparam logic [15:0] ClearErrors = 16'h0600, AskForBreak = 16'h0610;
  localparam logic [15:0] ScanAll = 16'h1000, ScanUnused = 16'h1100;
  localparam logic [15:0] StartCycle = 16'h3000, StopCycle = 16'h3100, CancelMessage = 16'h4100;
  localparam logic [15:0] WriteEnvironment = 16'h5500, ReadEnvironment = 16'h6500;
  localparam logic [15:0] ReadErrors = 16'h6501, ReadCycleTime = 16'h6502;
  localparam logic [15:0] ReadDelivery = 16'h6503, ReadVersion = 16'h6504;
  localparam logic [9:0] EnvironmentBits = 10'h37F;  // those that RENV0 has

  typedef enum logic [2:0] {
    Idle,
    Decode,
    CheckNode,
    CheckPorts,
    Store,
    Load,
    Settle
  } state_e;

  state_e state_q;
  logic [15:0] value_q, mask;
  logic [7:0] word_q, info;
  logic [1:0] lanes_q;
  logic is_flags;

  assign busy_o = state_q != Idle;
  assign job_node_o = value_q[5:0];
  assign is_flags = word_q[7:2] == WordErrors[7:2] || word_q[7:4] == WordChanges[7:4];
  assign mask = {{8{lanes_q[1]}}, {8{lanes_q[0]}}};
  assign info = (state_q == CheckNode ? value_q[0] : word_q[1]) ? old_i[15:8] : old_i[7:0];

  always_comb begin
    case (state_q)
      CheckNode: access_o = node_access(WordInfo, value_q[5:0], '0, '0);
      CheckPorts: access_o = node_access(WordInfo, word_q[6:1], '0, '0);
      Store:
      access_o = is_flags ? word_access(word_q, value_q & mask, '0) :
          word_access(word_q, mask, value_q & mask);
      Load: access_o = word_access(word_q, '0, '0);
      default: access_o = '0;
    endcase
  end

  function automatic logic [7:0] word_of(input logic [2:0] area, input logic [6:0] place);
    case (area)
      3'd0: return WordInfo + 8'(place[6:2]);
      3'd1: return WordErrors | 8'(place[6:5]);
      3'd2: return WordWatched | 8'(place[6:3]);
      3'd3: return WordChanges | 8'(place[6:3]);
      default: return WordPorts | 8'(place);
    endcase
  endfunction

  always_ff @(posedge clk_i) begin
    reset_o <= 1'b0;
    empty_message_o <= 1'b0;
    empty_reply_o <= 1'b0;
    clear_status_o <= '0;
    clear_errors_o <= 1'b0;
    break_o <= 1'b0;
    cancel_o <= 1'b0;
    asked_o <= 1'b0;
    access_error_o <= '0;
    outputs_written_o <= 1'b0;
    job_o <= JobNone;

    case (state_q)
      Idle: begin
        if (write_i) begin
          word_q  <= address_i;
          lanes_q <= lanes_i;
          value_q <= data_i;
          if (address_i == WordCommand && lanes_i[1]) state_q <= Decode;
          if (address_i == WordBuffer && lanes_i[0]) buffer_o[7:0] <= data_i[7:0];
          if (address_i == WordBuffer && lanes_i[1]) buffer_o[15:8] <= data_i[15:8];
          if (address_i >= WordInfo) state_q <= address_i[7] ? CheckPorts : Store;
        end
      end

      Decode: begin
        state_q <= Settle;
        word_q  <= word_of(value_q[10:8], value_q[6:0]);
        lanes_q <= '1;
        casez (value_q)
          Reset: reset_o <= 1'b1;
          EmptyMessage: empty_message_o <= 1'b1;
          EmptyReply: empty_reply_o <= 1'b1;
          // Clears the status bits that the low byte names.
          16'h04??: if (environment_o[Mclr]) clear_status_o <= value_q[6:0];
          ClearErrors: clear_errors_o <= 1'b1;
          AskForBreak: break_o <= environment_o[Bkof];
          // The pattern is the two jobs for one node: its scan, and its attributes.
          ScanAll, ScanUnused, 16'b0001_001?_00??_????: begin
            automatic job_e job = job_e'({1'b1, value_q[9:8]});
            if (job_busy_i) begin
              access_error_o <= JobUnderWay;
            end else begin
              asked_o <= 1'b1;
              empty_reply_o <= job == JobAttributes;
              job_o <= job;
            end
          end
          StartCycle: begin
            if (any_in_use_i) running_o <= 1'b1;
            else access_error_o <= NoNodeInUse;
          end
          StopCycle: running_o <= 1'b0;
          // Sends the message to a node.
          16'b0100_0000_00??_????: begin
            if (job_busy_i) access_error_o <= JobUnderWay;
            else state_q <= CheckNode;
          end
          CancelMessage: begin
            cancel_o <= 1'b1;
            empty_message_o <= 1'b1;
          end
          // These write the buffer to a table, and to ports.
          16'b0101_00??_0???_????: begin
            value_q <= buffer_o;
            state_q <= Store;
          end
          16'b0101_0100_0???_????: begin
            value_q <= buffer_o;
            state_q <= CheckPorts;
          end
          WriteEnvironment: environment_o <= buffer_o[9:0] & EnvironmentBits;
          // These read a table, and ports, into the buffer.
          16'b0110_00??_0???_????, 16'b0110_0100_0???_????: state_q <= Load;
          ReadEnvironment: buffer_o <= 16'(environment_o);
          ReadErrors, ReadCycleTime, ReadDelivery, ReadVersion:
          buffer_o <= registers_i[value_q[1:0]];
          default: ;
        endcase
      end

      CheckNode: begin
        if (done_i) begin
          asked_o <= 1'b1;
          empty_message_o <= 1'b1;
          empty_reply_o <= 1'b1;
          if (!has_message_i) access_error_o <= NoMessage;
          else if (!info[7]) access_error_o <= NodeUnused;
          else job_o <= JobMessage;
          state_q <= Settle;
        end
      end

      CheckPorts: begin
        if (done_i) begin
          automatic logic [3:0] outputs = 4'hF << fl_motionnet_pkg::input_ports(info[2:0]);
          automatic logic [1:0] lanes = lanes_q & outputs[2*word_q[0]+:2];
          lanes_q <= lanes;
          outputs_written_o <= lanes != '0;
          state_q <= Store;
        end
      end

      Store:   if (done_i) state_q <= Idle;
      Load:
      if (done_i) begin
        buffer_o <= old_i;
        state_q  <= Idle;
      end
      // The status shows a command's effect before the CPU can read it.
      default: state_q <= Idle;
    endcase

    if (halt_i) running_o <= 1'b0;
    if (rst_i) begin
      state_q <= Idle;
      buffer_o <= '0;
      environment_o <= '0;
      running_o <= 1'b0;
    end
  end

  logic unused_info;
  assign unused_info = ^info[6:3];

endmodule
