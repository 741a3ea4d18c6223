// Ethernet II, ARP (RFC 826), IPv4 (RFC 791), ICMP echo (RFC 792) and UDP (RFC 768), as far as an LBP16
// server needs them. docs/ethernet.md says what is taken and what is dropped.
package fl_ethernet_pkg;
  // A design with no Ethernet uses none of these.
  /* verilator lint_off UNUSEDPARAM */
  localparam logic [47:0] UsualMac = 48'h02_46_4C_00_00_01;
  localparam logic [31:0] UsualIp = 32'h0A0A_0A0A;
  localparam logic [15:0] Lbp16Port = 16'd27181;
  localparam logic [15:0] TypeIp = 16'h0800, TypeArp = 16'h0806;
  localparam logic [7:0] ProtocolIcmp = 8'd1, ProtocolUdp = 8'd17;
  // Ethernet and IPv4, then the type, the code and the two lengths that begin an ARP packet.
  localparam logic [47:0] ArpForIp = 48'h0001_0800_06_04;
  localparam int LongestPayload = 1472;
  localparam int RingBits = 13;

  // Sizes in bytes. An echo's header counts up to its checksum.
  localparam int LinkHeader = 14, IpHeader = 20, UdpHeader = 8, EchoHeader = 4, Fcs = 4;
  localparam int ShortestFrame = 64, LongestFrame = 1518;  // with the FCS
  localparam int IpEnd = LinkHeader + IpHeader;
  localparam int UdpEnd = IpEnd + UdpHeader, EchoEnd = IpEnd + EchoHeader;
  localparam logic [7:0] PreambleByte = 8'h55, StartOfFrame = 8'hD5;
  localparam logic [15:0] ArpRequest = 16'd1, ArpReply = 16'd2, EchoRequest = 16'h0800;
  localparam logic [7:0] PlainIpHeader = 8'h45;  // version 4, with no options
  localparam logic [31:0] FcsPolynomial = 32'hEDB8_8320;  // lowest power in the top bit
  /* verilator lint_on UNUSEDPARAM */

  // One byte time. A frame is a run of these with `valid`, and ends with one without.
  typedef struct packed {
    logic       valid;
    logic [7:0] data;
  } octet_t;

  typedef struct packed {
    logic   arrived;
    octet_t octet;
    logic   room;
  } from_phy_t;

  typedef struct packed {
    logic   push;
    octet_t octet;
  } to_phy_t;

  typedef enum logic [1:0] {
    Arp,
    Echo,
    Lbp16
  } kind_e;

  // A frame that has checked out. Its payload is the next `length` bytes of the ring: the datagram,
  // or all of an echo that follows its checksum.
  typedef struct packed {
    kind_e       kind;
    logic [47:0] mac;
    logic [31:0] ip;
    logic [15:0] port;
    logic [10:0] length;
    logic [10:0] reply_length;
  } job_t;

  // The Internet checksum's sum is kept unfolded; no frame makes it overflow.
  typedef logic [26:0] sum_t;

  function automatic sum_t add_byte(input sum_t sum, input logic [7:0] data, input logic low);
    return sum + (low ? 27'(data) : 27'({data, 8'd0}));
  endfunction

  function automatic logic [15:0] fold(input sum_t sum);
    logic [16:0] once = 17'(sum[15:0]) + 17'(sum[26:16]);
    return once[15:0] + 16'(once[16]);
  endfunction

  function automatic logic [31:0] next_crc(input logic [31:0] crc, input logic [7:0] data);
    logic [31:0] result = crc ^ 32'(data);
    for (int i = 0; i < 8; i++) result = (result >> 1) ^ (result[0] ? FcsPolynomial : '0);
    return result;
  endfunction

endpackage
