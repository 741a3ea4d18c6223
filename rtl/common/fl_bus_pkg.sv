// The register bus between the LBP16 engine and the HostMot2 modules.
//
// `write` and `read` last one clock, and `open` and the address stand for at least a clock before.
// Two clocks or more pass between two accesses, and none comes in the clock after a module's stall.
// A module answers a read on the next clock, with zero if the address is not its own, so that all
// answers can be ORed. fl_bus_contract has all this as assertions.
package fl_bus_pkg;

  typedef struct packed {
    logic        open;   // a datagram is running; its reads should see one consistent state
    logic        write;
    logic        read;
    logic [7:0]  page;   // address bits 15..8: a module's registers are one page apart
    logic [5:0]  index;  // address bits 7..2: the instance
    logic [31:0] data;
  } bus_t;

  // One register's share of a module's answer. ORed, these are smaller than a chain of choices.
  function automatic logic [31:0] answer(input logic [13:0] asked, input logic [13:0] own,
                                         input logic [31:0] value);
    return {32{asked == own}} & value;
  endfunction

endpackage
