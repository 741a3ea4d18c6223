// Enters a cyclic exchange in the map while the next one begins: the inputs and their change flags,
// or a strike and, from the third in a row, the error flag.
//
// Reset:  Synchronous. It gives up the entry under way.
// Timing: An access stands until `done_i`. An entry must end before the next `start_i`.
module fl_motionnet_results
  import fl_motionnet_centre_pkg::*;
(
    input logic clk_i,
    input logic rst_i,

    input logic        start_i,
    input logic        good_i,
    input logic [ 5:0] node_i,
    input logic [ 3:0] info_i,   // the type and the PMD of the device information
    input logic [31:0] inputs_i, // steady for 60 clocks

    output access_t        access_o,
    input  logic           done_i,
    input  logic    [15:0] old_i
);

  typedef enum logic [3:0] {
    Idle,
    LowPorts,
    HighPorts,
    ReadWatched,
    FlagChanges,
    Forgive,
    FirstStrike,
    SecondStrike,
    FlagError
  } state_e;

  state_e state_q;
  logic [5:0] node_q;
  logic [3:0] ports_q, changed_q;
  logic data_node_q, high;
  logic [15:0] lanes, value;
  logic [1:0] strikes;

  assign high = state_q == HighPorts;
  assign lanes = {{8{ports_q[{high, 1'b1}]}}, {8{ports_q[{high, 1'b0}]}}};
  assign value = inputs_i[16*high+:16];
  assign strikes = old_i[8*node_q[0]+:2];

  always_comb begin
    case (state_q)
      LowPorts, HighPorts:
      access_o = word_access(WordPorts | 8'({node_q, high}), lanes, value & lanes);
      ReadWatched: access_o = word_access(WordWatched | 8'(node_q[5:2]), '0, '0);
      FlagChanges:
      access_o = word_access(WordChanges | 8'(node_q[5:2]), '0, 16'(changed_q) << 4 * node_q[1:0]);
      Forgive: access_o = node_access(WordPrivate, node_q, Strikes, '0);
      FirstStrike: access_o = node_access(WordPrivate, node_q, '0, 8'd1);
      SecondStrike: access_o = node_access(WordPrivate, node_q, '0, 8'd2);
      FlagError: access_o = word_access(WordErrors | 8'(node_q[5:4]), '0, 16'd1 << node_q[3:0]);
      default: access_o = '0;
    endcase
  end

  always_ff @(posedge clk_i) begin
    if (rst_i) begin
      state_q <= Idle;
    end else if (start_i) begin
      state_q <= good_i ? LowPorts : FirstStrike;
      node_q <= node_i;
      data_node_q <= info_i[3];
      ports_q <= ~(4'hF << fl_motionnet_pkg::input_ports(info_i[2:0]));
    end else if (done_i) begin
      automatic logic [15:0] different = (old_i ^ value) & lanes;
      automatic logic [ 1:0] changed = {different[15:8] != '0, different[7:0] != '0};
      case (state_q)
        LowPorts: begin
          changed_q[1:0] <= {changed[1], data_node_q ? different[0] && value[0] : changed[0]};
          state_q <= HighPorts;
        end
        HighPorts: begin
          changed_q[3:2] <= changed;
          state_q <= ReadWatched;
        end
        ReadWatched: begin
          changed_q <= changed_q & old_i[4*node_q[1:0]+:4];
          state_q   <= FlagChanges;
        end
        FlagChanges: state_q <= Forgive;
        FirstStrike: state_q <= strikes[1] ? FlagError : strikes[0] ? SecondStrike : Idle;
        default: state_q <= Idle;
      endcase
    end
  end

endmodule
