// What the parts of the centre share. The map is the G9001A's, in 16-bit words.
package fl_motionnet_centre_pkg;

  // A byte for each node, in words that the G9001A leaves undefined.
  localparam logic [7:0] WordPrivate = 8'h10;
  localparam logic [7:0] Strikes = 8'h03, InStep = 8'h04, SequenceBit = 8'h08;

  localparam logic [7:0] WordCommand = 8'h00, WordInterrupts = 8'h01, WordBuffer = 8'h02;
  localparam logic [7:0] WordFifo = 8'h03;
  localparam logic [7:0] WordInfo = 8'h3C, WordErrors = 8'h5C, WordWatched = 8'h60;
  localparam logic [7:0] WordChanges = 8'h70, WordPorts = 8'h80;

  // Bits of RENV0.
  localparam int Bkof = 8, Mclr = 9;

  // The codes of a CPU access error, CAE.
  localparam logic [2:0] NoNodeInUse = 3'd1, NoMessage = 3'd2;
  localparam logic [2:0] JobUnderWay = 3'd3, NodeUnused = 3'd4;

  // One indivisible access to the map. It returns the word as it was.
  typedef struct packed {
    logic        valid;
    logic [7:0]  address;
    logic [15:0] clear;
    logic [15:0] raise;
  } access_t;

  function automatic access_t word_access(input logic [7:0] address, input logic [15:0] clear,
                                          input logic [15:0] raise);
    return {1'b1, address, clear, raise};
  endfunction

  // To a node's byte in the table at `base`.
  function automatic access_t node_access(input logic [7:0] base, input logic [5:0] node,
                                          input logic [7:0] clear, input logic [7:0] raise);
    logic [15:0] lane = node[0] ? 16'hFF00 : 16'h00FF;
    return word_access(base + 8'(node[5:1]), {2{clear}} & lane, {2{raise}} & lane);
  endfunction

  typedef enum logic [2:0] {
    JobNone,
    JobMessage,
    JobScanAll = 3'd4,  // these four in the order of their commands
    JobScanUnused,
    JobScanOne,
    JobAttributes
  } job_e;

  // How an exchange, or a job, ended.
  typedef enum logic [2:0] {
    NotSent,
    Answered,
    Refused,   // an error response
    Unclear,   // something came, but no good answer
    Silent
  } outcome_e;

  // From the sequencer. The flags last one clock.
  typedef struct packed {
    logic       round;        // a cycle has ended
    logic       missed;       // no answer, or a damaged one
    logic       strike;       // a cyclic exchange failed in any way
    logic       refused;
    logic       failed;       // a job ran out of tries
    logic       finished;
    logic       delivered;    // a message was answered
    logic       break_heard;
    logic [5:0] node;
    logic [1:0] refusal;
    outcome_e   outcome;
  } events_t;

endpackage
