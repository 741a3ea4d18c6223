// The command and data registers: turns a command into orders for the channels, and clears it when
// all have answered.
//
// While a command runs, only stop-all, reset and the background restart are accepted.
//
// Parameters:
//   Channels   1 to 8.
//   ClockHz    The rate of `clk_i`.
//   TimerBits  The width of half a bit's time, in sixteenths of a clock.
// Reset:  Synchronous. It acts as the reset command.
// Timing: `command_o` shows a command from the clock after its write. An order stands until it is
//         taken or done.
module fl_sslbp_command
  import fl_sslbp_pkg::*;
#(
    parameter int Channels  = 8,
    parameter int ClockHz   = 30_000_000,
    parameter int TimerBits = 15
) (
    input logic clk_i,
    input logic rst_i,

    input  logic        write_command_i,
    input  logic        write_data_i,
    input  logic [15:0] value_i,
    output logic [15:0] command_o,
    output logic [ 7:0] data_o,

    output logic snapshot_o,  // copy the outputs of the channels in command_o
    output logic [Channels-1:0] stop_o,
    output logic [Channels-1:0] restart_o,
    output logic [Channels-1:0] pending_o,
    output request_e kind_o,
    output logic [Channels-1:0] baud_ok_o,
    output logic [TimerBits-1:0] half_bit_o[Channels],
    input logic [Channels-1:0] taken_i,  // stop_o and restart_o are being read
    input logic [Channels-1:0] done_i,
    input logic failed_i
);

  typedef enum logic [2:0] {
    Idle,
    Decode,
    LocalRead,
    Measure,
    Copy0,
    Copy1,
    Copy2,
    Waiting
  } state_e;

  localparam logic [7:0] Stop = 8'h08, Start = 8'h09, Restart = 8'h0A, StartSetup = 8'h0F;
  localparam int BitWrite = 15, BitReset = 14, BitRequest = 13;
  localparam logic [7:0] Transmit = 8'h10;  // the manual's DoIt
  localparam logic [7:0] Built = 8'((1 << Channels) - 1);

  state_e state_q;
  logic [7:0] written_q, local_data;
  logic locals_busy, is_reset, is_stop_all, is_local, is_start;

  assign is_reset = rst_i || (write_command_i && value_i[BitReset]);
  assign is_stop_all = is_reset || (write_command_i && value_i == {Stop, 8'h00});
  assign is_local = state_q == Decode && command_o[BitRequest];
  assign is_start = command_o[15:8] == Start || command_o[15:8] == StartSetup;

  fl_sslbp_locals #(
      .Channels (Channels),
      .ClockHz  (ClockHz),
      .TimerBits(TimerBits)
  ) u_locals (
      .clk_i,
      .restore_i(is_reset),
      .measure_i(state_q == Decode && is_start),
      .abort_i(is_stop_all),
      .read_i(is_local),
      .write_i(is_local && command_o[BitWrite]),
      .address_i(command_o[12:0]),
      .data_i(written_q),
      .data_o(local_data),
      .busy_o(locals_busy),
      .baud_ok_o,
      .half_bit_o
  );

  always_ff @(posedge clk_i) begin
    snapshot_o <= 1'b0;
    stop_o <= stop_o & ~taken_i;
    restart_o <= restart_o & ~taken_i;
    if (write_data_i) written_q <= value_i[7:0];

    case (state_q)
      Idle: begin
        if (write_command_i && value_i[15:8] != Restart) begin
          command_o <= value_i;
          state_q   <= Decode;
        end
      end
      Decode: begin
        data_o  <= '0;
        state_q <= Waiting;
        if (command_o[BitRequest]) begin
          if (!command_o[BitWrite]) state_q <= LocalRead;
        end else if (command_o[15:8] == Transmit) begin
          kind_o <= DoIt;
          snapshot_o <= 1'b1;
          state_q <= Copy0;
        end else if (is_start) begin
          kind_o  <= command_o[15:8] == Start ? NormalStart : SetupStart;
          state_q <= Measure;
        end else if (command_o[15:8] == Stop) begin
          stop_o <= (stop_o & ~taken_i) | command_o[Channels-1:0];
          restart_o <= restart_o & ~taken_i & ~command_o[Channels-1:0];
        end
      end
      LocalRead: begin
        data_o  <= local_data;
        state_q <= Waiting;
      end
      Measure: begin
        if (!locals_busy) begin
          snapshot_o <= 1'b1;
          state_q <= Copy0;
        end
      end
      // With this lead, the copy stays ahead of every byte that the sequencer fetches.
      Copy0: state_q <= Copy1;
      Copy1: state_q <= Copy2;
      Copy2: begin
        pending_o <= command_o[Channels-1:0];
        data_o <= command_o[7:0] & ~Built;
        state_q <= Waiting;
      end
      default: begin
        pending_o <= pending_o & ~done_i;
        if (failed_i) data_o <= data_o | (8'(pending_o) & 8'(done_i));
        if (pending_o == '0 && stop_o == '0 && !locals_busy) begin
          command_o <= '0;
          state_q   <= Idle;
        end
      end
    endcase

    if (write_command_i && value_i[15:8] == Restart) begin
      stop_o <= (stop_o & ~taken_i) | value_i[Channels-1:0];
      restart_o <= (restart_o & ~taken_i) | value_i[Channels-1:0];
    end
    if (is_stop_all) begin
      command_o <= rst_i ? {Stop, 8'h00} : value_i;
      state_q <= Waiting;
      stop_o <= '1;
      restart_o <= '0;
      pending_o <= '0;
      data_o <= '0;
      snapshot_o <= 1'b0;
    end
  end

endmodule
