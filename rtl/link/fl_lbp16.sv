// The LBP16 engine: runs the commands of one datagram and streams out what they read.
//
// Every access is to one 32-bit word, with `lanes_o` marking the bytes that a write fills. An
// element is aligned to its size (an 8-byte element to 4). A datagram that ends inside a command
// raises `cut_short_o`, and its incomplete word is not written. `done_o` follows each datagram,
// after its last reply byte.
//
// Reset:  Synchronous. It gives up the datagram under way, with no `done_o`.
// Timing: A byte passes in a clock with valid and ready. An access lasts one clock, its address
//         stands a clock before, and the next comes three clocks later or more.
module fl_lbp16 (
    input logic clk_i,
    input logic rst_i,

    input  logic       request_valid_i,
    input  logic [7:0] request_data_i,
    input  logic       request_last_i,
    output logic       request_ready_o,
    output logic       reply_valid_o,
    output logic [7:0] reply_data_o,
    input  logic       reply_ready_i,
    output logic       done_o,
    output logic       cut_short_o,

    output logic        open_o,
    output logic        write_o,
    output logic        read_o,
    output logic        info_o,
    output logic [ 2:0] space_o,
    output logic [15:2] address_o,
    output logic [ 3:0] lanes_o,
    output logic [31:0] write_data_o,
    output logic [15:0] space_pointer_o,  // for the info area
    input  logic [31:0] read_data_i,      // one clock after read_o
    input  logic        stall_i           // holds back the next access
);

  typedef enum logic [3:0] {
    Idle,
    CommandLow,
    CommandHigh,
    AddressLow,
    AddressHigh,
    FetchPointer,
    LoadPointer,
    Dispatch,
    Gather,
    Write,
    Read,
    Capture,
    Send,
    Rest
  } state_e;

  // The gap after a datagram, in which modules publish what they held back during it.
  localparam logic [6:0] RestClocks = 7'd8;
  localparam logic [1:0] OneByte = 2'd0, EightBytes = 2'd3;  // the sizes of an element

  state_e state_q;
  logic ended_q, is_write_q, increment_q, second_word_q;
  logic [1:0] size_q, lane_q;
  logic [ 6:0] count_q;
  logic [15:0] pointer_q;
  logic [31:0] word_q;

  // Each space and each info area keeps its own pointer, for commands that give no address.
  fl_ram #(
      .Width(16),
      .AddressBits(4)
  ) u_pointers (
      .clk_i,
      .write_i(state_q == Dispatch),
      .write_address_i({info_o, space_o}),
      .write_data_i(pointer_q),
      .read_i(state_q == FetchPointer || (state_q == Dispatch && info_o)),
      .read_address_i({info_o && state_q == FetchPointer, space_o}),
      .read_data_o(space_pointer_o)
  );

  logic wants_byte;
  assign wants_byte = state_q == CommandLow || state_q == CommandHigh || state_q == AddressLow ||
      state_q == AddressHigh || state_q == Gather;

  assign request_ready_o = wants_byte && !ended_q;
  assign reply_valid_o = state_q == Send;
  assign reply_data_o = word_q[8*lane_q+:8];
  assign write_o = state_q == Write && !stall_i;
  assign read_o = state_q == Read && !stall_i;
  assign address_o = pointer_q[15:2];
  assign write_data_o = word_q;

  // The lane bits that run through the bytes of one element.
  function automatic logic [1:0] lane_span(input logic [1:0] size);
    return {size[1], size != OneByte};
  endfunction

  function automatic logic [15:0] pointer_step(input logic [1:0] size, input logic increment,
                                               input logic second_word);
    if (size == EightBytes) return second_word && !increment ? -16'd4 : 16'd4;
    return increment ? 16'd1 << size : 16'd0;
  endfunction

  always_ff @(posedge clk_i) begin
    done_o <= 1'b0;
    cut_short_o <= 1'b0;
    if (rst_i) begin
      state_q <= Idle;
      open_o  <= 1'b0;
    end else if (state_q == Idle) begin
      ended_q <= 1'b0;
      if (request_valid_i) begin
        state_q <= CommandLow;
        open_o  <= 1'b1;
      end
    end else if (wants_byte && ended_q) begin
      state_q <= Rest;
      count_q <= RestClocks;
      open_o <= 1'b0;
      cut_short_o <= state_q != CommandLow;
    end else if (!wants_byte || request_valid_i) begin
      automatic logic last_lane = (lane_q & lane_span(size_q)) == lane_span(size_q);
      automatic logic word_done = write_o || (reply_valid_o && reply_ready_i && last_lane);

      if (wants_byte) ended_q <= request_last_i;
      case (state_q)
        CommandLow: begin
          increment_q <= request_data_i[7];
          count_q <= request_data_i[6:0];
          second_word_q <= 1'b0;
          state_q <= CommandHigh;
        end
        CommandHigh: begin
          is_write_q <= request_data_i[7];
          info_o <= request_data_i[5];
          space_o <= request_data_i[4:2];
          size_q <= request_data_i[1:0];
          state_q <= request_data_i[6] ? AddressLow : FetchPointer;
        end
        AddressLow: begin
          pointer_q[7:0] <= request_data_i;
          state_q <= AddressHigh;
        end
        AddressHigh: begin
          pointer_q[15:8] <= request_data_i;
          state_q <= Dispatch;
        end
        FetchPointer: state_q <= LoadPointer;
        LoadPointer: begin
          pointer_q <= space_pointer_o;
          state_q   <= Dispatch;
        end
        Dispatch: begin
          lane_q  <= pointer_q[1:0] & ~lane_span(size_q);
          lanes_o <= '0;
          state_q <= count_q == '0 ? CommandLow : is_write_q ? Gather : Read;
        end
        Gather: begin
          for (int lane = 0; lane < 4; lane++) begin
            if (lane_q == 2'(lane)) begin
              word_q[8*lane+:8] <= request_data_i;
              lanes_o[lane] <= 1'b1;
            end
          end
          lane_q <= lane_q + 1'b1;
          if (last_lane) state_q <= Write;
        end
        Read: if (!stall_i) state_q <= Capture;
        Capture: begin
          word_q  <= read_data_i;
          state_q <= Send;
        end
        Send: if (reply_ready_i) lane_q <= lane_q + 1'b1;
        Rest: begin
          count_q <= count_q - 1'b1;
          if (count_q == '0) begin
            state_q <= Idle;
            done_o  <= 1'b1;
          end
        end
        default: ;
      endcase

      if (word_done) begin
        pointer_q <= pointer_q + pointer_step(size_q, increment_q, second_word_q);
        second_word_q <= size_q == EightBytes && !second_word_q;
        if (size_q != EightBytes || second_word_q) count_q <= count_q - 1'b1;
        state_q <= Dispatch;
      end
    end
  end

endmodule
