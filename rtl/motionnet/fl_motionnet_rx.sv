// The receiver. It takes its timing anew from every edge, and begins anew at every start pattern.
// `length_i`, the bytes before the CRC, may change up to six clocks after a byte.
//
// Parameters:
//   Centre  1 in the centre. Each side hears only the other's frames.
// Reset:  Synchronous. It drops the frame under way.
// Timing: 30 MHz. receive_t gives the contract.
module fl_motionnet_rx
  import fl_motionnet_pkg::*;
  import fl_motionnet_code_pkg::*;
#(
    parameter logic Centre = 1'b0
) (
    input  logic           clk_i,
    input  logic           rst_i,
    input  logic     [1:0] speed_i,
    input  logic     [1:0] line_i,    // synchronous; bit 0 is the earlier sample
    input  logic     [5:0] salt_i,
    input  logic     [8:0] length_i,
    output receive_t       frame_o
);

  logic [ 4:0] wait_q;  // samples from line_i[0] to the middle of the next bit
  logic [11:0] shift_q;
  logic level_q, shifted_q, changed_q;

  always_ff @(posedge clk_i) begin : bits
    automatic logic [4:0] whole = half_clocks_a_bit(speed_i);
    automatic logic early = line_i[0] != level_q;
    automatic logic late = line_i[1] != line_i[0];
    automatic logic [4:0] left = early ? whole >> 1 : wait_q;
    automatic logic due = left[4:1] == '0;
    automatic logic taken = due && !(left[0] && late);

    level_q   <= line_i[1];
    changed_q <= early || late;
    shifted_q <= taken;
    if (taken) shift_q <= {shift_q[10:0], line_i[0]};
    if (late) wait_q <= (whole >> 1) - 5'd1;
    else if (due) wait_q <= whole - (left[0] ? 5'd1 : 5'd2);
    else wait_q <= left - 5'd2;
  end

  start_e start_q;
  logic [3:0] count_q;
  logic [8:0] index_q;
  logic [7:0] byte_q;
  logic [15:0] crc_q;
  logic was_positive_q, was_negative_q;  // the latest block that was not even
  logic in_frame_q, in_payload_q, last_q, begun_q, byte_valid_q, violation_q, ended_q, whole_q;

  assign frame_o.changed = changed_q;
  assign frame_o.begun = begun_q;
  assign frame_o.start = start_q;
  assign frame_o.valid = byte_valid_q && in_payload_q && !violation_q;
  assign frame_o.index = index_q;
  assign frame_o.data = byte_q;
  assign frame_o.ended = ended_q;
  assign frame_o.good = whole_q && crc_q == '0;

  always_ff @(posedge clk_i) begin : symbols
    begun_q <= 1'b0;
    byte_valid_q <= 1'b0;
    ended_q <= 1'b0;
    whole_q <= 1'b0;

    if (in_frame_q) in_payload_q <= index_q < length_i;
    if (byte_valid_q) begin
      crc_q   <= crc16(crc_q, byte_q);
      index_q <= index_q + 1'b1;
      last_q  <= !in_payload_q;
      if (violation_q || last_q) begin
        in_frame_q <= 1'b0;
        ended_q <= 1'b1;
        whole_q <= !violation_q;
      end
    end

    if (shifted_q && shift_q[11:4] == Comma && shift_q[3:0] inside {4'd1, 4'd2, 4'd4, 4'd8}) begin
      automatic logic [1:0] start = {shift_q[3] || shift_q[2], shift_q[3] || shift_q[1]};
      in_frame_q <= start[1] == Centre;
      begun_q <= start[1] == Centre;
      start_q <= start_e'(start);
      crc_q <= crc_seed(start, salt_i);
      count_q <= '0;
      index_q <= '0;
      last_q <= 1'b0;
      was_positive_q <= 1'b0;
      was_negative_q <= 1'b0;
    end else if (shifted_q && in_frame_q) begin
      count_q <= count_q + 1'b1;
      if (count_q == 4'd9) begin
        automatic logic [7:0] six = SixMeanings[8*shift_q[9:4]+:8];
        automatic logic [2:0] four = FourMeanings[8*shift_q[3:0]+5+:3];
        automatic logic [1:0] before_six = {was_positive_q, was_negative_q};
        automatic logic [1:0] before_four = six[6:5] != '0 ? six[6:5] : before_six;
        automatic logic [1:0] after_four = four[1:0] != '0 ? four[1:0] : before_four;
        count_q <= '0;
        byte_valid_q <= 1'b1;
        byte_q <= {FourMeanings[8*shift_q[3:0]+:3], six[4:0]};
        violation_q <= !six[7] || !four[2] || (six[6:5] & before_six) != '0 ||
            (four[1:0] & before_four) != '0;
        was_positive_q <= after_four[1];
        was_negative_q <= after_four[0];
      end
    end

    if (rst_i) begin
      in_frame_q   <= 1'b0;
      byte_valid_q <= 1'b0;
    end
  end

endmodule
