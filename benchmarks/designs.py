"""Whole designs in plain Verilog, as engineers write them. Each has the top module `top`."""

from __future__ import annotations

from catalogue import FOLDER

from boundcheck import read_matrix


def crc_with_byte_enables(
    data_bytes: int = 8, name: str = "top", polynomial: int = 0xEDB88320
) -> str:
    """CRC-32 on the first so many bytes of a word, by a loop over the bits for each count."""
    cases = "\n".join(
        f"      {n}: next = step(crc, data, {8 * (n + 1)});" for n in range(data_bytes)
    )
    return f"""
module {name} (input clk, rst, valid, input [2:0] last, input [{8 * data_bytes - 1}:0] data,
               output reg [31:0] crc);
  function [31:0] step(input [31:0] state, input [{8 * data_bytes - 1}:0] word, input integer bits);
    integer i;
    begin
      step = state;
      for (i = 0; i < {8 * data_bytes}; i = i + 1)
        if (i < bits) step = (step >> 1) ^ (step[0] ^ word[i] ? 32'h{polynomial:x} : 32'h0);
    end
  endfunction
  reg [31:0] next;
  always @* case (last)
{cases}
      default: next = crc;
  endcase
  always @(posedge clk) if (rst) crc <= ~32'h0; else if (valid) crc <= next;
endmodule
"""


def crc_by_masks() -> str:
    """The same, as generators write it: one XOR reduction for each bit and count."""
    lines = []
    for count in range(8):
        state = [1 << position for position in range(32)]
        for bit in range(8 * (count + 1)):
            feedback = state[0] ^ 1 << 32 + bit
            state = [
                one ^ feedback * (0xEDB88320 >> n & 1) for n, one in enumerate([*state[1:], 0])
            ]
        lines += [
            f"  assign all[{32 * count + n}] = ^({{data, crc}} & 96'h{m:x});"
            for n, m in enumerate(state)
        ]
    body = "\n".join(lines)
    return f"""
module top (input clk, rst, valid, input [2:0] last, input [63:0] data, output reg [31:0] crc);
  wire [255:0] all;
{body}
  always @(posedge clk) if (rst) crc <= ~32'h0; else if (valid) crc <= all[{{last, 5'b0}} +: 32];
endmodule
"""


def protected_memory() -> str:
    """A RAM with OpenTitan's (39, 32) Hsiao code, which corrects on reading."""
    code = read_matrix(FOLDER / "opentitan_hsiao_39_32.txt")
    lines = []
    for n, row in enumerate(code.rows):
        lines.append(f"  assign checks[{n}] = ^(wdata & 32'h{row:x});")
        lines.append(f"  assign syndrome[{n}] = ^(word[31:0] & 32'h{row:x}) ^ word[{32 + n}];")
    for n, column in enumerate(code.transposed().rows):
        lines.append(f"  assign rdata[{n}] = word[{n}] ^ (syndrome == 7'd{column});")
    body = "\n".join(lines)
    return f"""
module top (input clk, write, input [1:0] address, input [31:0] wdata, output [31:0] rdata,
            output corrected);
  reg [38:0] ram [0:3];
  reg [38:0] word;
  wire [6:0] checks, syndrome;
{body}
  assign corrected = ^syndrome;
  always @(posedge clk) begin
    if (write) ram[address] <= {{checks, wdata}};
    word <= ram[address];
  end
endmodule
"""


def cipher_round() -> str:
    """A nonlinear layer, AES's InvMixColumns on four columns, and a key."""
    return """
module top (input clk, load, input [127:0] key, output reg [127:0] state);
  function [7:0] twice(input [7:0] b); twice = {b[6:0], 1'b0} ^ (8'h1b & {8{b[7]}}); endfunction
  function [7:0] mixed(input [7:0] a, b, c, d);
    mixed = twice(twice(twice(a ^ b ^ c ^ d)) ^ twice(a ^ c) ^ a ^ b) ^ b ^ c ^ d;
  endfunction
  wire [127:0] s = state & ~{state[0], state[127:1]} | {state[1:0], state[127:2]};
  wire [127:0] m;
  genvar i;
  for (i = 0; i < 16; i = i + 1) begin : bytes
    assign m[8 * i +: 8] = mixed(s[8 * i +: 8], s[8 * (i / 4 * 4 + (i + 1) % 4) +: 8],
        s[8 * (i / 4 * 4 + (i + 2) % 4) +: 8], s[8 * (i / 4 * 4 + (i + 3) % 4) +: 8]);
  end
  always @(posedge clk) state <= load ? key : m ^ key;
endmodule
"""


def lanes(count: int) -> str:
    """So many CRC units side by side, with a counter each."""
    return f"""{crc_with_byte_enables(2, "lane")}
module top (input clk, rst, input [{20 * count - 1}:0] d, output [{32 * count - 1}:0] sums);
  genvar i;
  for (i = 0; i < {count}; i = i + 1) begin : lanes
    reg [2:0] last;
    always @(posedge clk) last <= last + d[20 * i + 16 +: 3];
    lane one (clk, rst, d[20 * i + 19], last, d[20 * i +: 16], sums[32 * i +: 32]);
  end
endmodule
"""
