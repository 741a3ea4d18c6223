// What the Motionnet centre and its nodes share. docs/motionnet.md specifies the frames.
// All of Motionnet runs at 30 MHz, with two line samples a clock.
package fl_motionnet_pkg;

  // The kinds of frame. The centre sends the first two, and a node the others.
  typedef enum logic [1:0] {
    StartOutputs,  // bits 7..6 of the header are the number of output ports, less 1
    StartOrder,    // they are an order_e
    StartInputs,
    StartReport    // a report_e, a number of words, and the words
  } start_e;

  typedef enum logic [1:0] {
    OrderInputs,
    OrderPoll,
    OrderMessage,
    OrderBreak
  } order_e;

  // 1 to 3 are the G9001A's ERA codes.
  typedef enum logic [2:0] {
    ReportOk,
    ReportWrongPorts,
    ReportNoMailbox,
    ReportTooLong,
    ReportPending,
    ReportBreak
  } report_e;

  // To the line. From `send` on, all but `data` must stand, and that must follow the line's index
  // within six clocks.
  typedef struct packed {
    logic       send;
    start_e     start;
    logic [5:0] salt;    // the CRC covers it, but it is not sent
    logic [8:0] length;
    logic [7:0] data;
  } transmit_t;

  // From the line. The flags last one clock.
  typedef struct packed {
    logic       changed;  // an edge
    logic       begun;
    start_e     start;
    logic       valid;    // a byte, not yet checked
    logic [8:0] index;
    logic [7:0] data;
    logic       ended;
    logic       good;
  } receive_t;

  // A node's setting pins, at the levels that a G9002A has them.
  typedef struct packed {
    logic       tud;   // hold the outputs after a time-out
    logic       tmd;   // four times the time-out
    logic       dnsm;  // the address is on the pins, not in a stream on dn_n[0]
    logic [5:0] dn_n;
    logic [1:0] spd;   // 2.5, 5, 10 or 20 Mbps
  } straps_t;

  // The centre's pins, for the boards and the simulator. Bit 0 of a pair is the earlier.
  typedef struct packed {
    logic [1:0] sib;
    logic [1:0] sia;
  } centre_in_t;

  typedef struct packed {
    logic       int_n;
    logic       msyn;
    logic       merf_n;
    logic       merr_n;
    logic       mcry_n;
    logic       soe;
    logic [1:0] so;
  } centre_out_t;

  // Only a card with no centre uses it.
  /* verilator lint_off UNUSEDPARAM */
  localparam centre_out_t CentreAtRest = '{
      int_n: 1'b1,
      msyn: 1'b0,
      merf_n: 1'b1,
      merr_n: 1'b1,
      mcry_n: 1'b1,
      soe: 1'b0,
      so: 2'b11
  };
  /* verilator lint_on UNUSEDPARAM */

  // The first this many ports are inputs.
  function automatic logic [2:0] input_ports(input logic [2:0] pmd);
    return pmd[2] ? 3'd4 : {1'b0, pmd[1:0]};
  endfunction

endpackage
