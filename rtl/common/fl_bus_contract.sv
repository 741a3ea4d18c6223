// The contract of the register bus, as assertions on one module's ports. fl_core has one for each
// module if the macro FL_CHECK_BUS is defined: in the proof, and whenever a module from outside the
// project is simulated.
//
// Parameters:
//   Page   The module's first page.
//   Pages  How many it has.
// Reset:  Nothing is checked during it, or in the two clocks after it.
// Timing: It only watches.
module fl_bus_contract #(
    parameter logic [7:0] Page  = '0,
    parameter logic [7:0] Pages = 8'd1
) (
    input logic clk_i,
    input logic rst_i,
    input fl_bus_pkg::bus_t bus_i,
    input logic [31:0] answer_i,
    input logic stall_i
);

  // The longest stall of any module: 1 ms at 30 MHz. The engine would wait for ever.
  localparam int LongestStall = 30_000;

  fl_bus_pkg::bus_t before_q;
  logic [1:0] settled_q = '0, accessed_q;
  logic access, stalled_q, was_foreign;

  assign access = bus_i.read || bus_i.write;
  assign was_foreign = before_q.page - Page >= Pages;

  always_ff @(posedge clk_i) begin
    settled_q  <= rst_i ? '0 : {settled_q[0], 1'b1};
    accessed_q <= {accessed_q[0], access};
    before_q   <= bus_i;
    stalled_q  <= stall_i;

    if (settled_q[1] && access) begin
      // What the engine promises.
      assert (!(bus_i.read && bus_i.write));
      assert (accessed_q == '0);
      assert (before_q.open && bus_i.open);
      assert (before_q.page == bus_i.page && before_q.index == bus_i.index);
      assert (!stalled_q);
    end
    if (settled_q[1] && before_q.read && was_foreign) begin
      assert (answer_i == '0)
      else $error("The module at 0x%02h00 answered a read of page 0x%02h", Page, before_q.page);
    end
  end

`ifdef VERILATOR
  int stalled_for_q = 0;
  always_ff @(posedge clk_i) begin
    stalled_for_q <= stall_i && !rst_i ? stalled_for_q + 1 : 0;
    assert (stalled_for_q != LongestStall)
    else $error("The module at 0x%02h00 stalls the bus without end", Page);
  end
`endif

  logic unused_before;
  assign unused_before = ^{before_q.write, before_q.data};

endmodule
