"""Whole designs: Yosys proves the new one equivalent, and Icarus Verilog agrees."""

import json
import random
import re
import subprocess
from pathlib import Path

import designs
import pytest

from boundcheck import Circuit, InputError, read_subject, rewrite, tunables, verify
from boundcheck.rewriting import shrinking
from boundcheck.rewriting.check import is_equivalent

PORTS = "(input clk, input rst, input [11:0] a, output [11:0] y)"
SHARED = "a[0] ^ a[1] ^ a[2] ^ a[3]"
SUMS = f"{{{SHARED} ^ a[4], a[3] ^ a[1] ^ a[5] ^ a[0] ^ a[2], a[6] ^ a[2] ^ a[0] ^ a[3] ^ a[1]}}"


@pytest.fixture(autouse=True)
def brief_searches(monkeypatch):
    monkeypatch.setattr(tunables, "REGION_SECONDS", 0.002)
    monkeypatch.setattr(tunables, "REGION_PATIENCE", 1)


def rewritten(text, **options):
    Path("old.v").write_text(text)
    return rewrite("old.v", output="new.v", **options)


def yosys(script):
    ran = subprocess.run(["yosys", "-p", script], capture_output=True, text=True)
    assert ran.returncode == 0, ran.stdout[-1500:] + ran.stderr
    return ran.stdout


def flat(file):
    merged = "setattr -mod -unset keep_hierarchy; proc; flatten; memory; opt_clean"
    return f"read_verilog -sv {file}; hierarchy -top top; {merged}"


def longest_path(file):
    """Only gates with two or more inputs count. It fails on a loop."""
    cleaned = "techmap; opt_expr; opt_clean; check -assert; chtype -map $_NOT_ $_BUF_; opt_clean"
    return int(re.search(r"length=(\d+)", yosys(f"{flat(file)}; {cleaned}; ltp -noff"))[1])


@pytest.fixture
def same(tool):
    """Registers are matched by their names, so this also shows that they kept them."""

    def check(library="", proved=True):
        tool("yosys"), tool("iverilog")
        sides = (
            f"{flat(f'{one}.v')}; async2sync; insbuf; rename top {one}; design -stash {one}"
            for one in ("old", "new")
        )
        both = "design -copy-from old old; design -copy-from new new; equiv_make old new miter"
        if proved:
            yosys(f"{'; '.join(sides)}; {both}; equiv_simple; equiv_induct; equiv_status -assert")
        Path("bench.v").write_text(f"""{library}
            module bench; reg clk = 0, rst = 1; reg [11:0] a = 0; wire [11:0] y;
              top one (clk, rst, a, y);
              initial repeat (200) begin
                #1 clk = 1; #1 clk = 0; rst = $random % 50 == 0; a = $random; #1 $display("%b", y);
              end
            endmodule""")
        traces = []
        for side in ("old.v", "new.v"):
            subprocess.run(["iverilog", "-g2012", "-o", "sim", "bench.v", side], check=True)
            traces.append(subprocess.check_output(["vvp", "sim"], text=True).split()[9:])
        assert traces[0] == traces[1] and len(set(traces[0])) > 3 and "x" not in traces[0][-1]
        return True

    return check


def random_design(dice):
    """Layers of sums and of other logic, each reading all before it, and registers around them."""
    signals, lines = [f"{bus}[{n}]" for bus in "aq" for n in range(12)], []
    for layer in range(dice.randint(2, 4)):
        pool = dice.sample(signals[-12:], 4) + dice.sample(signals, 4)
        for n in range(dice.randint(5, 9)):
            terms = (
                dice.choice(["", "", "~"]) + one for one in dice.choices(pool, k=dice.randint(2, 7))
            )
            lines.append(f"wire s{layer}_{n} = {' ^ '.join(terms)};")
            signals.append(f"s{layer}_{n}")
            pool += [signals[-1]] * (dice.random() < 0.3)
        for n in range(4):
            a, b, c = (*dice.sample(signals[-9:], 2), dice.choice(signals))
            forms = (
                f"{a} & {b}",
                f"{a} | ~{c}",
                f"{a} ? {b} : {c}",
                f"{a} ? {b} : ~{b}",
                f"{{{a}, {b}}} + {c} > 2'd1",
            )
            lines.append(f"wire n{layer}_{n} = {dice.choice(forms)};")
        signals += [f"n{layer}_{n}" for n in range(4)]
    outputs, stored = (", ".join(dice.choices(signals[24:], k=12)) for _ in range(2))
    reset = dice.choice(["", " or posedge rst"])
    return f"""module top {PORTS}; reg [11:0] q = 12'h{dice.getrandbits(12):x};
        {chr(10).join(lines)}
        assign y = {{{outputs}}} ^ q;
        always @(posedge clk{reset}) if (rst) q <= 12'h5a5; else q <= {{{stored}}};
        endmodule"""


@pytest.mark.parametrize("seed", range(10))
def test_a_random_design_keeps_its_behaviour_and_gains_no_loop(same, seed):
    options = [{}, {}, {"depth": "min"}, {}, {"fan_in": 4}][seed % 5]
    done = rewritten(random_design(random.Random(seed)), seed=seed, **options)
    assert done.gates_after < done.gates_before and not [n for n in done.notes if "equal" in n]
    assert same() and longest_path("new.v") > 0
    assert all(one.valid for one in verify("results"))


def test_a_late_input_and_an_early_output_keep_the_longest_path(same):
    chain = "".join(f"wire c{n + 1} = c{n} {'&|'[n % 2]} a[{n % 12}];" for n in range(9))
    tail = "".join(f"wire d{n + 1} = d{n} {'&|'[n % 2]} a[{n % 12}];" for n in range(8))
    done = rewritten(f"""module top {PORTS}; wire c0 = a[11]; {chain}
        wire [2:0] s = {SUMS}; wire d0 = (a[0] ^ a[1]) ^ (a[2] ^ a[7]); {tail}
        assign y = {{d8, s[0] ^ a[8] ^ c9, {SHARED} ^ a[9] ^ c9, s}}; endmodule""")
    assert done.gates_after < done.gates_before and same()
    assert longest_path("new.v") <= longest_path("old.v") == 10


TABLE = [
    0x1B * (n & 1) ^ 0x36 * (n >> 1 & 1) ^ 0x6D * (n >> 2 & 1) ^ 0x5B * (n >> 3) ^ 1
    for n in range(16)
]


@pytest.mark.parametrize("flaw", [0, 0x7F])
@pytest.mark.parametrize("style", ["case", "array", "conditions"])
def test_a_table_is_seen_through_only_if_it_is_affine(same, style, flaw):
    entries = list(enumerate([*TABLE[:-1], TABLE[-1] ^ flaw]))

    def listed(form):
        return " ".join(form.format(*entry) for entry in entries)

    body = {
        "case": f"reg [6:0] t; always @* case (i) {listed('{}: t = {};')} endcase",
        "array": f"reg [6:0] r [0:15]; wire [6:0] t = r[i];"
        f" initial begin {listed('r[{}] = {};')} end",
        "conditions": f"wire [6:0] t = {listed('i == {} ? {} :')} 0;",
    }[style]
    done = rewritten(
        f"module top {PORTS}; wire [3:0] i = a[3:0] & a[7:4]; {body} assign y = t; endmodule"
    )
    assert (done.gates_after < done.gates_before) == (not flaw) and same()


def test_all_else_stays_what_it_was(same):
    box = "module box #(parameter P = 0) (input [2:0] i, output [2:0] o);"
    done = rewritten(f"""(* blackbox *) {box} endmodule
        (* keep_hierarchy *) module vote (input [11:0] a, output [2:0] o);
          assign o = {SUMS}; endmodule
        module top {PORTS};
          reg [2:0] \\odd"name$[0] = 3'd5; reg [2:0] ram [0:3]; wire [2:0] b, v;
          wire [2:0] s = {SUMS};
          (* keep *) wire probe = a[0] ^ a[1] ^ a[5];
          initial begin ram[0] = 1; ram[1] = 2; ram[2] = 3; ram[3] = 4; end
          box #(.P(3)) boxed (s, b); vote voted (a, v);
          always @(negedge clk) \\odd"name$[0] <= \\odd"name$[0] + b;
          always @(posedge clk) ram[a[1:0]] <= s;
          assign y = {{probe ^ a[5], v, ram[a[9:8]], \\odd"name$[0] }};
        endmodule""")
    for kept in (
        "reg [2:0] \\odd\"name$[0]  = 3'h5;",
        "reg [2:0] ram [3:0];",
        " + ",
        "negedge clk",
        ") boxed (",
        " voted (",
    ):
        assert kept in done.verilog
    assert re.search(r"= (probe \^ a\[5\]|a\[5\] \^ probe);", done.verilog)
    assert done.gates_after < done.gates_before
    Path("old.v").write_text(Path("old.v").read_text().partition("endmodule")[2])
    assert same(library=f"{box} assign o = i + P; endmodule", proved=False)


def test_no_path_is_added_between_boxes():
    """Cancelling would give y[0] from the other sums, which read the box that y[0] feeds."""
    done = rewritten(f"""(* blackbox *) module box (input i, output o); endmodule
        module top {PORTS}; wire o; box b (y[0], o);
          assign y[0] = a[0] ^ a[1] ^ a[2] ^ a[3] ^ a[4];
          assign y[1] = o ^ a[1] ^ a[0] ^ a[3] ^ a[2] ^ a[4];
          assign y[2] = o ^ a[0]; assign y[3] = o ^ a[0] ^ a[1];
          assign y[4] = o ^ a[0] ^ a[1] ^ a[2];
          assign y[5] = o ^ a[0] ^ a[1] ^ a[2] ^ a[3]; assign y[11:6] = 0;
        endmodule""")
    Path("both.v").write_text(
        done.verilog + "module box (input i, output o); assign o = ~i; endmodule"
    )
    assert done.regions and longest_path("both.v")


def test_ports_and_parameters_are_as_declared():
    head = """module top #(parameter W = 2)
        (input signed [0:11] s, input [11:0] u [W], output reg signed [2:0] y);"""
    Path("old.sv").write_text(
        f"{head} wire [11:0] a = s + u[0] - u[1]; always @* y = {SUMS}; endmodule"
    )
    rewrite("old.sv", output="new.v", params={"W": 3})
    Path("wrap.sv").write_text(
        "module wrap (input [11:0] p, output [7:0] y); wire [11:0] u [3] = '{12'd0, 12'd0, p}; "
        "top #(.W(3)) one (p, u, y); endmodule"
    )
    old, new = (read_subject("wrap.sv", sources=[one]).matrix for one in ("old.sv", "new.v"))
    assert old == new and old.rows[7] == old.rows[2] != 0


def test_equal_regions_in_other_orders_are_solved_once(same):
    other = re.sub(r"a\[(\d)\]", lambda bit: f"q[{(5 * int(bit[1]) + 2) % 7}]", SUMS)
    done = rewritten(f"""module top {PORTS}; reg [11:0] q = 0; always @(posedge clk) q <= a;
        assign y[2:0] = {SUMS}; assign {{y[4], y[5], y[3]}} = {other};
        assign y[11:6] = 0; endmodule""")
    [region] = done.regions
    assert (region.copies, region.gates_before, region.gates_after, region.lower) == (2, 12, 6, 6)
    assert same() and len(verify("results")) == 1


def test_byte_enables_share_their_gates():
    [region] = rewritten(designs.crc_with_byte_enables(2)).regions
    assert region.outputs > 50 and region.gates_after < region.gates_before


def test_the_check_rejects_each_damage_and_the_region_is_left_alone(monkeypatch, same):
    verdicts = []

    def damaging(splice, *old):
        circuit = splice.circuit
        gates = (*circuit.gates[:-1], (0, 1))
        wrong = [
            splice._replace(circuit=Circuit(circuit.inputs, gates, circuit.outputs)),
            splice._replace(inverted=splice.inverted ^ {0}),
            splice._replace(inputs=splice.inputs[::-1]),
        ]
        verdicts.extend(is_equivalent(one, *old) for one in (splice, *wrong))
        return verdicts[-1]

    monkeypatch.setattr(shrinking, "is_equivalent", damaging)
    done = rewritten(f"module top {PORTS}; assign y = {SUMS}; endmodule")
    assert verdicts == [True, False, False, False] and "left alone" in done.notes[-1]
    assert done.gates_after == done.gates_before and same()


def test_the_command_prints_a_table_and_finds_the_top_among_files(cli):
    Path("inner.v").write_text(
        f"module inner (input [11:0] a, output [2:0] o); assign o = {SUMS}; endmodule"
    )
    Path("top.v").write_text(
        f"module top {PORTS}; inner i (a, y[2:0]); assign y[11:3] = `REST; endmodule"
    )
    ran = cli("rewrite inner.v top.v -D REST=0")
    assert (
        ran.out.count("module top") == 1
        and "12 -> 6" in ran.err
        and "not for the design" in ran.err
    )
    fields = json.loads(cli("rewrite inner.v top.v -D REST=0 -o new.v --json").out)
    assert (fields["gates_after"], fields["regions"][0]["lower"]) == (6, 6)
    assert Path("new.v").read_text() == ran.out and cli("verify results").code == 0


def test_nothing_to_gain_is_said_plainly(cli):
    Path("m.v").write_text(f"module top {PORTS}; assign y = a + 1; endmodule")
    assert "nothing to gain: it has no XOR logic" in cli("rewrite m.v -o new.v").out


def test_vhdl_is_written_as_verilog(tool):
    tool("ghdl")
    Path("m.vhd").write_text("""library ieee; use ieee.std_logic_1164.all;
        entity Sums is port (A : in std_logic_vector(3 downto 0); P, Q : out std_logic); end;
        architecture rtl of Sums is begin
          P <= A(0) xor A(1) xor A(2); Q <= A(3) xor A(2) xor A(1) xor A(0); end;""")
    done = rewrite("m.vhd")
    assert (
        done.gates_after < done.gates_before
        and "module Sums (\n    A,\n    P,\n    Q" in done.verilog
    )


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("m.v -o m.v", "own files"),
        ("m.v -o link.v", "own files"),
        ("outer.v -o m.v", "own files"),
        ("m.v -o no/such.v", "cannot write"),
        ("m.v -o .", "cannot write"),
        ("m.v --depth 3", "only --depth min"),
        ("m.v --fan-in 9", "from 2 to 8"),
        ("m.v --top other", "other"),
        ("absent.v", "absent.v: cannot be read"),
        ("rows.txt", "holds no module"),
        ("unknown.v", "blackbox"),
        ("m.v unknown.v", "--top"),
    ],
)
def test_bad_input_gets_one_line_and_loses_nothing(cli, line, cause):
    Path("m.v").write_text(text := f"module m {PORTS}; assign y = {SUMS}; endmodule")
    Path("outer.v").write_text(f"module outer {PORTS}; m one (clk, rst, a, y); endmodule")
    Path("unknown.v").write_text(f"module top {PORTS}; vendor one (a, y); endmodule")
    Path("rows.txt").write_text("110\n011\n")
    Path("link.v").symlink_to("m.v")
    assert cli(f"rewrite {line}").refused(cause) and Path("m.v").read_text() == text


def test_an_interrupted_run_leaves_the_output_as_it_was():
    def interrupt(text):
        if "writing" in text:
            raise KeyboardInterrupt

    Path("new.v").write_text("earlier")
    with pytest.raises(KeyboardInterrupt):
        rewritten(f"module top {PORTS}; assign y = {SUMS}; endmodule", progress=interrupt)
    assert Path("new.v").read_text() == "earlier"
    with pytest.raises(InputError, match="files"):
        rewrite()


def test_minimize_names_rewrite_for_a_clocked_or_nonlinear_module(cli):
    for body in (
        "assign y = a & (a >> 1);",
        "reg [11:0] q; always @(posedge clk) q <= a; assign y = q ^ a;",
    ):
        Path("m.v").write_text(f"module top {PORTS}; {body} endmodule")
        assert cli("minimize m.v").refused("boundcheck rewrite")
