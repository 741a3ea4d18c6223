// The centre's monitor outputs, and its registers RERCNT and RSYCNT.
//
// Reset:  Synchronous. It clears the counts.
// Timing: 30 MHz. MCRY and MERR last 3.2 us, and MERF 0.2 s.
module fl_motionnet_monitors (
    input logic clk_i,
    input logic rst_i,

    input logic carrier_i,
    input logic missed_i,
    input logic refused_i,
    input logic round_i,
    input logic clear_errors_i,

    output logic        mcry_no,
    output logic        merr_no,
    output logic        merf_no,
    output logic        msyn_o,
    output logic [15:0] errors_o,
    output logic [15:0] cycle_us_o
);

  localparam int ClocksPerUs = 30;

  logic [15:0] us_q;
  logic [ 4:0] prescale_q;
  logic microsecond, carrier, missed, refused;

  assign microsecond = prescale_q == 5'(ClocksPerUs - 1);
  assign mcry_no = !carrier;
  assign merr_no = !missed;
  assign merf_no = !refused;

  always_ff @(posedge clk_i) begin
    prescale_q <= microsecond ? '0 : prescale_q + 1'b1;
    if (microsecond && us_q != '1) us_q <= us_q + 1'b1;
    if (round_i) begin
      msyn_o <= !msyn_o;
      cycle_us_o <= us_q;
      us_q <= 16'(microsecond);
    end
    if (missed_i && errors_o != '1) errors_o <= errors_o + 1'b1;
    if (clear_errors_i) errors_o <= '0;
    if (rst_i) begin
      prescale_q <= '0;
      us_q <= '0;
      msyn_o <= 1'b0;
      cycle_us_o <= '0;
      errors_o <= '0;
    end
  end

  fl_stretch u_carrier (
      .clk_i,
      .rst_i,
      .tick_i  (1'b1),
      .pulse_i (carrier_i),
      .active_o(carrier)
  );

  fl_stretch u_missed (
      .clk_i,
      .rst_i,
      .tick_i  (1'b1),
      .pulse_i (missed_i),
      .active_o(missed)
  );

  fl_stretch #(
      .Ticks(200_000)
  ) u_refused (
      .clk_i,
      .rst_i,
      .tick_i  (microsecond),
      .pulse_i (refused_i),
      .active_o(refused)
  );

endmodule
