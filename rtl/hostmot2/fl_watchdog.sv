// The HostMot2 watchdog. It is off after reset.
//
// Writing the timer, or petting, starts a count of timer + 1 clocks. If that runs out, `bite_o`
// pulses once and the status bit is set; the count then rests until it is started again.
//
// A datagram may begin with a claim: a write to the pet register with its program's token. While the
// count runs, only the token that started it is granted, and `refused_o` stops the writes of every
// other datagram that made a claim. docs/gateware.md has the codes.
//
// Parameters:
//   Page  Bits 15..8 of the base address.
// Reset:  Synchronous. It stops the count and clears a bite.
// Timing: As fl_bus_pkg says. `refused_o` lasts from the clock after the claim to the datagram's
//         end.
module fl_watchdog
  import fl_hm2_pkg::*;
#(
    parameter logic [7:0] Page = PageWatchdog
) (
    input  logic                    clk_i,
    input  logic                    rst_i,
    input  fl_bus_pkg::bus_t        bus_i,
    output logic             [31:0] read_data_o,
    input  logic                    in_datagram_i,
    output logic                    refused_o,
    output logic                    bite_o
);

  localparam logic [7:0] PageTimer = Page;
  localparam logic [7:0] PageStatus = Page + 8'd1;
  localparam logic [7:0] PagePet = Page + 8'd2;
  localparam logic [31:0] Off = 32'h8000_0000;
  localparam logic [7:0] Pet = 8'h5A, Claim = 8'hA4, ClaimAndPet = 8'hA5;

  logic [31:0] timer_q, count_q;
  logic [23:0] owner_q;  // 0 if the count was started with no claim
  logic reload_q, bitten_q, granted_q, running;

  assign running = !count_q[31];

  always_ff @(posedge clk_i) begin
    reload_q <= 1'b0;
    bite_o   <= count_q == '0;
    if (reload_q) count_q <= timer_q;
    else if (running) count_q <= count_q - 1'b1;

    if (bus_i.write && bus_i.index == '0) begin
      if (bus_i.page == PageTimer) begin
        timer_q  <= bus_i.data;
        reload_q <= 1'b1;
      end
      if (bus_i.page == PageStatus) bitten_q <= bitten_q && bus_i.data[0];
      if (bus_i.page == PagePet) begin
        automatic logic [7:0] code = bus_i.data[31:24];
        automatic logic granted = running ? bus_i.data[23:0] == owner_q : code == Claim;
        reload_q <= code == Pet || (code == ClaimAndPet && granted);
        if (code == Claim || code == ClaimAndPet) begin
          granted_q <= granted;
          refused_o <= !granted;
          if (!running) owner_q <= bus_i.data[23:0];
        end
      end
    end
    if (!in_datagram_i) begin
      granted_q <= 1'b0;
      refused_o <= 1'b0;
      if (!running) owner_q <= '0;
    end
    if (bite_o) bitten_q <= 1'b1;

    if (bus_i.read) begin
      read_data_o <= '0;
      if (bus_i.index == '0 && bus_i.page == PageTimer) read_data_o <= timer_q;
      if (bus_i.index == '0 && bus_i.page == PageStatus) begin
        read_data_o <= 32'({granted_q, refused_o, bitten_q});
      end
    end

    if (rst_i) begin
      timer_q  <= Off;
      count_q  <= Off;
      reload_q <= 1'b0;
      bitten_q <= 1'b0;
      bite_o   <= 1'b0;
      owner_q  <= '0;
    end
  end

  logic unused_bus;
  assign unused_bus = bus_i.open;

endmodule
