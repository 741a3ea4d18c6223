// Types that the parts of the smart-serial master share, and the LBP frames of a start.
// The protocol is that of the 7I77 manual, sections SSLBP and LBP.
package fl_sslbp_pkg;

  typedef enum logic [1:0] {
    DoIt,
    NormalStart,
    SetupStart
  } request_e;

  // What the command register asks of one channel.
  typedef struct packed {
    logic     stop;
    logic     restart;  // with stop: start again, in the background
    logic     pending;  // `kind` is asked and not yet answered
    request_e kind;
    logic     baud_ok;
  } order_t;

  // One channel's UART, as the sequencer sees it.
  typedef struct packed {
    logic       received;
    logic       no_stop;
    logic [7:0] data;
    logic       full;      // it cannot take a byte
    logic       sending;
    logic       busy;      // a character is on the wire, in either direction
  } line_t;

  // Where a channel is within a frame.
  typedef enum logic [3:0] {
    Stopped,
    Ready,
    Pause,
    Settle,
    SendHeader,
    Plan,
    SendAddress,
    SendData,
    SendCrc,
    Drain,
    Receive,
    Check,
    Publish
  } phase_e;

  // Which frame it is. A start runs through these in order, up to TimeReply. An 8I20 goes from Name3
  // through the Amplifier steps to TimeReply, and a 7I64 from Name3 through Probe to TimeReply.
  typedef enum logic [4:0] {
    Cookie,
    SetTimeout,
    ClearStatus,
    ReadStatus,
    Unit,
    Name0,
    Name1,
    Name2,
    Name3,
    SetMode,
    Discover,
    Probe,
    ClearFaults,
    PollClear,
    ReadFaults,
    TimeReply,
    AmplifierClear,
    AmplifierPollClear,
    AmplifierFaults,
    AmplifierZero,
    AmplifierEnable,
    AmplifierPollLoop,
    AmplifierFaultsAgain,
    AmplifierWatchdog,
    Chatter,
    Process,
    Transfer
  } step_e;

  // The two remotes that have no discovery, and are known by their names.
  typedef struct packed {
    logic is_8i20;
    logic is_7i64;
  } model_t;

  // Byte 0 of the CS register.
  typedef struct packed {
    logic too_many_errors;
    logic remote_fault;
    logic serial_break;
    logic extra_character;
    logic timeout;
    logic overrun;
    logic invalid_cookie;
    logic crc;
  } faults_t;

  // A channel's registers form 16 or 32 bytes: CS, then the interface registers.
  localparam logic [4:0] AtAddress = 5'd0, AtHeader = 5'd3, AtData = 5'd4;

  localparam logic [7:0] RpcDiscover = 8'hBB, RpcUnit = 8'hBC, RpcProcess = 8'hBD;
  localparam logic [7:0] LbpReadCookie = 8'hDF;
  localparam logic [7:0] LbpWriteTimeout = 8'hEB;
  localparam logic [7:0] LbpWriteStatus = 8'hE1;
  localparam logic [7:0] LbpReadStatus = 8'hC1;
  localparam logic [7:0] LbpReadName = 8'hD0;
  localparam logic [7:0] LbpWriteMode = 8'hE6;
  localparam logic [7:0] LbpWriteClearFlag = 8'hE7;
  localparam logic [7:0] LbpReadClearFlag = 8'hC7;
  localparam logic [7:0] LbpReadFaultByte = 8'hD7;
  localparam logic [7:0] LbpWriteWord = 8'h65;
  localparam logic [7:0] LbpReadWord = 8'h45;
  localparam logic [7:0] LbpResetParser = 8'hFF;
  localparam logic [1:0] DataCommand = 2'b01, LocalCommand = 2'b11;  // a header's top bits

  // Of a step's top two bits, Chatter has both and AmplifierClear the upper. Masks make less logic than
  // comparisons, which become carry chains.
  function automatic logic started(input step_e step);
    return (step & Chatter) == Chatter;
  endfunction

  function automatic logic for_amplifier(input step_e step);
    return (step & Chatter) == AmplifierClear;
  endfunction

  function automatic logic is_poll(input step_e step);
    return step == PollClear || step == AmplifierPollClear || step == AmplifierPollLoop;
  endfunction

  function automatic logic reads_faults(input step_e step);
    return step == ReadFaults || step == AmplifierFaults || step == AmplifierFaultsAgain;
  endfunction

  // The names that `letter` fits, as the reply to that step.
  function automatic model_t models_with(input step_e step, input logic [7:0] letter);
    case (step)
      Name0:   return {letter == "8", letter == "7"};
      Name1:   return {letter == "I", letter == "I"};
      Name2:   return {letter == "2", letter == "6"};
      default: return {letter == "0", letter == "4"};
    endcase
  endfunction

  // The address that an Amplifier step reads or writes, and the word that it writes.
  function automatic logic [31:0] amplifier_operands(input step_e step);
    case (step)
      AmplifierClear, AmplifierPollClear: return {16'hFFFF, 16'h0854};
      AmplifierFaults, AmplifierFaultsAgain: return {16'hFFFF, 16'h0852};
      AmplifierZero: return {16'h0000, 16'h0860};
      AmplifierEnable: return {16'hFFFF, 16'h0804};
      AmplifierPollLoop: return {16'hFFFF, 16'h08FE};
      default: return {16'd500, 16'h085C};  // the watchdog, in PWM periods
    endcase
  endfunction

  // `stored` is the host's byte at the channel's position.
  function automatic logic [7:0] header_of(input step_e step, input logic [7:0] stored);
    case (step)
      Cookie: return LbpReadCookie;
      SetTimeout: return LbpWriteTimeout;
      ClearStatus: return LbpWriteStatus;
      ReadStatus: return LbpReadStatus;
      Unit: return RpcUnit;
      Name0: return LbpReadName;
      Name1: return LbpReadName + 8'd1;
      Name2: return LbpReadName + 8'd2;
      Name3: return LbpReadName + 8'd3;
      SetMode: return LbpWriteMode;
      Discover: return RpcDiscover;
      ClearFaults: return LbpWriteClearFlag;
      PollClear: return LbpReadClearFlag;
      ReadFaults: return LbpReadFaultByte;
      AmplifierClear, AmplifierZero, AmplifierEnable, AmplifierWatchdog: return LbpWriteWord;
      AmplifierPollClear, AmplifierFaults, AmplifierPollLoop, AmplifierFaultsAgain:
      return LbpReadWord;
      Transfer: return stored;
      default: return RpcProcess;
    endcase
  endfunction

  function automatic logic [7:0] data_of(input step_e step, input logic is_7i64,
                                         input logic [2:0] at, input logic [7:0] stored);
    logic [31:0] operands = amplifier_operands(step);
    if (for_amplifier(step)) return operands[8*{at[2], at[0]}+:8];
    case (step)
      Probe: return is_7i64 && at[1:0] == 2'd3 ? 8'h08 : 8'h00;  // clears its watchdog
      SetTimeout: return 8'd40;  // bit times
      ClearFaults: return 8'hFF;
      SetMode, Process, Transfer: return stored;
      default: return 8'h00;
    endcase
  endfunction

  // The data bytes that follow this header (outward), or that its reply holds.
  function automatic logic [4:0] data_bytes(input logic [7:0] header, input logic outward,
                                            input logic [4:0] process_bytes);
    case (header[7:6])
      DataCommand:  return header[5] == outward ? 5'd1 << header[1:0] : 5'd0;
      LocalCommand: return 5'(header[5] == outward && header != LbpResetParser);
      default: begin
        if (header == RpcProcess) return process_bytes;
        if (outward) return 5'd0;
        return header == RpcUnit ? 5'd4 : header == RpcDiscover ? 5'd6 : 5'd0;
      end
    endcase
  endfunction

  // CRC-8/MAXIM, x^8 + x^5 + x^4 + 1 with the lowest bit first: the quotient of a whole byte, and then
  // what that leaves.
  function automatic logic [7:0] crc8(input logic [7:0] crc, input logic [7:0] data);
    logic [7:0] dividend = crc ^ data;
    logic [7:0] quotient = dividend ^ (dividend << 3) ^ (dividend << 4) ^ (dividend << 6);
    return quotient ^ (quotient >> 4) ^ (quotient >> 5);
  endfunction

endpackage
