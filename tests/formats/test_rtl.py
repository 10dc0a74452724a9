"""Modules of our own through Yosys, and back out as modules that Yosys proves equal."""

import random
import subprocess
import sys
from pathlib import Path

import pytest
from oracle import ROOT

from boundcheck import read_subject
from boundcheck.formats.rtl import affine
from boundcheck.formats.rtl.netlist import Gate, Netlist

SECDED = """
module secded #(parameter int W = 4, parameter KIND = "ODD") (
  input clk, input [W-1:0] data_i, output logic [W+3:0] data_o);
  always_comb begin
    data_o = 8'(data_i);
    data_o[4] = ^(data_o & 8'h0B);
    data_o[5] = ^(data_o & 8'h0D);
    data_o[6] = ^(data_o & 8'h0E);
    data_o[7] = ^(data_o & 8'h7F);
    if (KIND == "ODD") data_o ^= 8'hA0;
  end
endmodule
"""
MODULES = {
    "secded.sv": SECDED,
    "ranges.v": """
        module part(input [1:0] a, output y); assign y = ~^a; endmodule
        module ranges(output [4:1] y, input [0:2] a,
          input signed [5:3] t0, input \\b+c , output bit);
          part p(a[0:1], y[1]);
          assign y[4:2] = {a[2] ^ t0[5], t0[3] ^ \\b+c , 1'b1}, bit = a[0] ^ t0[4] ^ a[1];
        endmodule""",
    "feedback.v": """
        module feedback(input [3:0] d, output [4:0] w);
          assign w[3:0] = d;
          assign w[4] = ^(w & 5'h0D);
        endmodule""",
    "table.v": """
        module lookup(input [2:0] d, input [1:0] s, output reg [1:0] y);
          always @* begin
            case (d) 0, 7: y = 0; 1, 6: y = 1; 2, 5: y = 2; 3, 4: y = 3; default: y = 2'bxx; endcase
            y = (y & ~s) | (~y & s);
          end
        endmodule""",
    "sum.v": """
        module sum(input [19:0] a, output y);
          reg [4:0] n; integer i;
          always @* begin n = 0; for (i = 0; i < 20; i = i + 1) n = n + a[i]; end
          assign y = n[0];
        endmodule""",
    "arrays.sv": """
        module arrays(input logic [1:0][2:0] a, input logic [1:0] u [2], output logic [1:0] y);
          assign y = {a[1][0] ^ u[0][1], a[0][2] ^ u[1][0] ^ a[1][0]};
        endmodule""",
}
BLIF = """
.model parity
.inputs d[1] d[0] c
.outputs q p[0] p[1]
.names d[0] d[1] t
00 1
11 1
.names t c p[0]
01 1
10 1
.subckt copy a=t b=p[1]
.names q
.end
.model copy
.inputs a
.outputs b
.names a b
1 1
.end
"""


def equivalent(original, exported, top):
    standard = "1364-2005" if original.endswith(".v") else "latest"
    script = f"""
from pyosys import libyosys
design = libyosys.Design()
for command in (
    "read_slang {original} --top {top} --std {standard}",
    "rename {top} gold", "read_slang {exported} --top {top}", "memory",
    "miter -equiv -flatten -make_assert gold {top} both", "sat -verify -prove-asserts both",
):
    libyosys.run_pass(command, design)
"""
    return subprocess.run([sys.executable, "-c", script], capture_output=True).returncode == 0


@pytest.mark.parametrize("file", MODULES)
def test_the_export_replaces_the_module(cli, file):
    Path(file).write_text(MODULES[file])
    fields = cli("minimize --json --timeout 20", file).json
    assert fields["upper"] <= fields["own_size"]
    assert cli("verify results").code == cli("export results --to verilog -o new.sv").code == 0
    assert equivalent(file, "new.sv", read_subject(file).label)


def test_the_proof_of_equality_can_fail(cli):
    Path("secded.sv").write_text(SECDED)
    cli("minimize secded.sv --param KIND=EVEN")
    cli("export results --to verilog -o new.sv")
    assert not equivalent("secded.sv", "new.sv", "secded")


def test_an_instance_takes_the_same_parameters_and_no_others(cli, tool):
    Path("secded.sv").write_text(SECDED)
    cli("minimize secded.sv")
    cli("export results --to verilog -o new.v")
    for kind, compiles in (("ODD", True), ("EVEN", False)):
        Path("user.v").write_text(
            "module user(input [3:0] d, output [7:0] w);"
            f'secded #(4, "{kind}") e(1\'b0, d, w); endmodule'
        )
        ran = subprocess.run([tool("iverilog"), "user.v", "new.v"], capture_output=True)
        assert (ran.returncode == 0) == compiles


def test_names_count_from_the_lowest_index():
    Path("ranges.v").write_text(MODULES["ranges.v"])
    subject = read_subject("ranges.v")
    assert subject.input_names == ("a[0]", "a[1]", "a[2]", "t0[3]", "t0[4]", "t0[5]", "b+c")
    assert subject.output_names == ("y[1]", "y[2]", "y[3]", "y[4]", "bit")
    assert subject.matrix.to_strings() == ["1100000", "0000000", "0001001", "0010010", "1100100"]
    assert subject.inverted == (0, 1)


def test_blif(cli):
    Path("p.blif").write_text(BLIF)
    fields = cli("minimize p.blif --json").json
    assert (fields["input_names"], fields["output_names"]) == (
        ["d[0]", "d[1]", "c"],
        ["q", "p[0]", "p[1]"],
    )
    assert (fields["matrix"], fields["inverted"]) == (["000", "111", "110"], [1, 2])
    cli("export results --to blif -o back.blif")
    assert read_subject("back.blif").to_json() == read_subject("p.blif").to_json()


def test_a_package_beside_the_file_is_found_and_a_stray_macro_does_no_harm():
    Path("my rtl").mkdir()
    Path("my rtl/masks_pkg.sv").write_text("package masks_pkg; parameter M = 3'h5; endpackage")
    Path("my rtl/lib.sv").write_text(
        "module `CELL (input a); endmodule\n"
        "module enc import masks_pkg::*; (input [2:0] d, output p); assign p = ^(d & M); endmodule"
    )
    assert read_subject("my rtl/lib.sv", top="enc").matrix.to_strings() == ["101"]


def test_bits_of_a_port_can_be_chosen():
    subject = read_subject(ROOT / "tests/formats/inputs/decoder.sv", outputs=["syndrome[2:1]"])
    assert (subject.output_names, subject.inverted) == (("syndrome[1]", "syndrome[2]"), (0,))


def test_the_result_is_never_worse_than_the_users_own(cli):
    """A chain of running sums, which balanced trees and a moment's search do not find."""
    dice, size = random.Random(0), 60
    order = dice.sample(range(size), size)
    steps = "".join(f"assign y[{n}] = y[{n - 1}] ^ x[{order[n]}];" for n in range(1, size))
    Path("m.v").write_text(
        f"module m(input [{size - 1}:0] x, output [{size - 1}:0] y);"
        f"assign y[0] = x[{order[0]}]; {steps} endmodule"
    )
    ran = cli("minimize m.v --timeout 0.001")
    assert "your circuit: 59 XOR gates, at depth 59" in ran.out and "59 gates: enough" in ran.out


def module(body, ports="input clk, input [3:0] d, output y"):
    return f"module m({ports});\n{body}\nendmodule\n"


@pytest.mark.parametrize(
    ("text", "options", "causes"),
    [
        (module("assign y = d[0] ^;"), "", ["line 2", "expected"]),
        (module("assign y = d[0];"), "--top other", ["other", "--top"]),
        (module("") + module("").replace(" m(", " n("), "", ["m, n", "--top"]),
        (module("missing i(d, y);"), "", ["line 2", "missing"]),
        (module("wire a; assign a = y ^ d[0]; assign y = a ^ d[1];"), "", ["loop"]),
        (module("reg q; always @* if (d[1]) q = d[0]; assign y = q ^ d[2];"), "", ["latch"]),
        (module("reg q; always @(posedge clk) q <= ^d; assign y = q;"), "", ["is a register"]),
        (module("reg q; always @(posedge clk) q <= y; assign y = q ^ d[0];"), "", ["register q"]),
        (module("wire w; assign y = w ^ d[0];"), "", ["undefined", "w"]),
        (module("assign y = d[0] ^ 1'bx ^ 1'bx;"), "", ["y is undefined"]),
        (module("assign y = d[0]; assign y = d[1];"), "", ["more than one driver"]),
        (module("assign y = d[0] ? d[1] : d[2];"), "", ["line 2: y is not affine"]),
        (module("assign y = `WHAT;"), "", ["line 2", "WHAT"]),
        (module("assign y = ^d;"), "--param W=3", ["no parameters"]),
        (SECDED, "--param WIDE=3", ["WIDE", "W, KIND"]),
        (module("assign y = ^d;"), "--outputs z", ["unknown signal 'z'"]),
        (module("assign y = ^d;"), "--outputs d", ["d is an input"]),
        (module("assign y = d[0];", "input [9999999:0] d, output y"), "", ["limit"]),
        (module("assign y = d;", "input [5999:0] d, output [5999:0] y"), "", ["limit"]),
        (
            module(
                "function integer f(input a); while (1) f = 0; endfunction localparam P = f(0);"
            ),
            "--timeout 1",
            ["time limit"],
        ),
    ],
    ids=lambda value: repr(value)[-40:],
)
def test_a_module_is_refused_in_one_line(cli, text, options, causes):
    Path("m.v").write_text(text)
    assert cli(f"show m.v {options}").refused(*causes)


def test_without_the_extra(cli, monkeypatch):
    monkeypatch.setattr("boundcheck.formats.rtl.reader.find_spec", lambda name: None)
    assert cli("show", ROOT / "tests/formats/inputs/two_buses.v").refused(".[rtl]")


@pytest.mark.parametrize("most_table_inputs", [0, 16])
@pytest.mark.parametrize("seed", range(30))
def test_affine_means_affine_on_every_input(monkeypatch, seed, most_table_inputs):
    """With one random pattern, the truth tables and the solver have to do the deciding."""
    monkeypatch.setattr(affine, "_PATTERNS", 1)
    monkeypatch.setattr(affine, "_MOST_TABLE_INPUTS", most_table_inputs)
    dice, points, inputs = random.Random(seed), range(16), range(2, 6)
    tables = {0: [0] * 16, 1: [1] * 16} | {n: [p >> n - 2 & 1 for p in points] for n in inputs}
    kinds = {
        "XOR": lambda a, b, s: a ^ b,
        "AND": lambda a, b, s: a & b,
        "OR": lambda a, b, s: a | b,
        "MUX": lambda a, b, s: b if s else a,
        "NOT": lambda a, b, s: 1 - a,
    }
    netlist = Netlist("m")
    for net in range(6, 50):
        kind, operands = dice.choice(list(kinds)), dice.choices(range(net), k=3)
        tables[net] = list(map(kinds[kind], *map(tables.get, operands)))
        netlist.gates[net] = Gate(kind, tuple(operands[: {"NOT": 1, "MUX": 3}.get(kind, 2)]), None)
    analysis = affine.Analysis(netlist)
    for net, table in tables.items():
        form = analysis.form(net)
        assert (form is not None) == all(
            table[a] ^ table[b] ^ table[0] == table[a ^ b] for a in points for b in points
        )
        if form:
            used = [one for n, one in enumerate(analysis.sources) if form.vector >> n & 1]
            assert table == [
                (sum(tables[one][p] for one in used) + form.inverted) % 2 for p in points
            ]
