// The master's local parameters, and the bit timing that follows from the baud rates among them.
//
// Addresses 8 to 0x1FF can be written. Each `_i` strobe starts a job, and `busy_o` is 1 from the
// next clock until it is done. `restore_i` may cut any other job short, and `abort_i` a measurement.
//
// Parameters:
//   Channels   1 to 8.
//   ClockHz    The rate of `clk_i`.
//   TimerBits  The width of half a bit's time, in sixteenths of a clock.
// Reset:  None but `restore_i`.
// Timing: A restore takes four clocks a channel. A measurement takes longer at a lower baud rate.
module fl_sslbp_locals #(
    parameter int Channels  = 8,
    parameter int ClockHz   = 30_000_000,
    parameter int TimerBits = 15
) (
    input logic clk_i,

    input  logic        restore_i,  // put every baud rate back to 2.5 M
    input  logic        measure_i,  // work out the timing of the channels in address_i[7:0]
    input  logic        abort_i,
    input  logic        read_i,
    input  logic        write_i,
    input  logic [12:0] address_i,  // steady while busy
    input  logic [ 7:0] data_i,
    output logic [ 7:0] data_o,     // from the clock after read_i
    output logic        busy_o,

    output logic [ Channels-1:0] baud_ok_o,
    output logic [TimerBits-1:0] half_bit_o[Channels]
);

  localparam int BlockStart = 'h70, BlockStride = 'h32, BaudOffset = 42, ClockAddress = 'h230;
  localparam logic [31:0] DefaultBaud = 32'd2_500_000;
  // Type, width, revision 1.43, block start and stride, processor type, channels.
  localparam logic [63:0] Identity = {
    8'(Channels), 8'hD8, 8'(BlockStride), 8'(BlockStart), 8'd43, 8'd1, 8'd8, 8'h12
  };
  // Repeated subtraction from this counts 32nds of a clock in half a bit; the last bit rounds.
  localparam int RestBits = $clog2(ClockHz) + 5;
  localparam logic [RestBits-1:0] Dividend = RestBits'(64'(ClockHz) * 16);
  localparam logic [TimerBits-1:0] Shortest = TimerBits'(24);  // three clocks a bit

  function automatic logic [7:0] initial_byte(input int address);
    if (address < 8) return Identity[8*address+:8];
    if (address >= ClockAddress && address < ClockAddress + 4) begin
      return 8'(ClockHz >> (8 * (address - ClockAddress)));
    end
    return 8'd0;
  endfunction

  function automatic logic [9:0] baud_address(input logic [2:0] channel, input logic [1:0] place);
    logic [9:0] address = '0;
    for (int i = 0; i < 4 * Channels; i++) begin
      if ({channel, place} == 5'(i))
        address = 10'(BlockStart + i / 4 * BlockStride + BaudOffset + i % 4);
    end
    return address;
  endfunction

  typedef enum logic [2:0] {
    Idle,
    Restore,
    Fetch,
    Load,
    Divide
  } state_e;

  (* no_rw_check, ram_style = "block" *) logic [7:0] memory[1024];
  initial for (int i = 0; i < 1024; i++) memory[i] = initial_byte(i);

  state_e state_q;
  logic [2:0] channel_q;
  logic [1:0] place_q;
  logic [23:0] baud_q;
  logic [RestBits-1:0] rest_q;
  logic [TimerBits+1:0] quotient_q;
  logic too_fast_q;

  assign busy_o = state_q != Idle;

  always_ff @(posedge clk_i) begin
    if (busy_o || read_i || write_i) begin
      automatic logic [9:0] address = address_i[9:0];
      automatic logic writable = address_i[12:9] == '0 && address_i[8:3] != '0;
      if (address_i[12:10] != '0) address = '1;
      if (busy_o) address = baud_address(channel_q, place_q);

      data_o <= memory[address];
      if (state_q == Restore || (write_i && writable)) begin
        memory[address] <= state_q == Restore ? DefaultBaud[8*place_q+:8] : data_i;
      end
    end
  end

  always_ff @(posedge clk_i) begin
    case (state_q)
      Restore: begin
        {channel_q, place_q} <= {channel_q, place_q} + 1'b1;  // one count over all bytes
        if ({channel_q, place_q} == 5'(4 * Channels - 1)) state_q <= Idle;
      end
      Fetch: state_q <= Load;
      Load: begin
        place_q <= place_q + 1'b1;
        if (place_q != 2'd3) baud_q <= {data_o, baud_q[23:8]};
        too_fast_q <= data_o != '0;
        rest_q <= Dividend;
        quotient_q <= '0;
        state_q <= place_q == 2'd3 ? Divide : Fetch;
      end
      Divide: begin
        automatic logic wanted = address_i[4'(channel_q)];
        automatic logic too_slow = quotient_q[TimerBits+1];
        rest_q <= rest_q - RestBits'(baud_q);
        quotient_q <= quotient_q + 1'b1;
        if (rest_q[RestBits-1] || too_slow || !wanted) begin
          for (int c = 0; c < Channels; c++) begin
            if (wanted && channel_q == 3'(c)) begin
              half_bit_o[c] <= quotient_q[TimerBits:1];
              baud_ok_o[c]  <= !too_fast_q && !too_slow && quotient_q[TimerBits:1] >= Shortest;
            end
          end
          channel_q <= channel_q + 1'b1;
          state_q   <= channel_q == 3'(Channels - 1) ? Idle : Fetch;
        end
      end
      default: begin
        channel_q <= '0;
        place_q   <= '0;
        if (measure_i) state_q <= Fetch;
      end
    endcase

    if (abort_i && state_q != Restore) state_q <= Idle;
    if (restore_i) begin
      state_q   <= Restore;
      channel_q <= '0;
      place_q   <= '0;
      baud_ok_o <= '0;
    end
  end

endmodule
