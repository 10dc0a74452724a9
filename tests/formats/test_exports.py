"""Each export, run by the real tool that it is meant for."""

import json
import re
import subprocess
from itertools import pairwise
from pathlib import Path
from xml.etree import ElementTree

import pytest
from oracle import transpose

from boundcheck import Code, export, minimize, prove, read_circuit
from boundcheck.formats.exports.writers import WRITERS

SUBJECTS = {
    "code": Code("ext-hamming", 4),
    # A zero, a repeated and a pass-through output, and an unused input.
    "awkward": ["00000", "11000", "11000", "00100", "11110"],
    "no gates": ["0"],
}


@pytest.fixture(scope="module", params=SUBJECTS)
def result(request):
    return minimize(SUBJECTS[request.param], out=None)


def write(result, to, file):
    Path(file).write_text(export(result.circuit, to, name="dut"))
    return result.matrix.inputs, result.matrix.outputs


def run(*command):
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


def rows_from(responses):
    """Line j is the output word, highest bit first, when only input j is 1."""
    return transpose([line[::-1] for line in re.findall(r"^[01]+$", responses, re.MULTILINE)])


def simulate_verilog(tool, file, inputs, outputs):
    Path("bench.v").write_text(f"""
        module bench; reg [{inputs - 1}:0] x; wire [{outputs - 1}:0] y; integer j;
        dut d(.x(x), .y(y));
        initial for (j = 0; j < {inputs}; j = j + 1) begin x = 1 << j; #1 $display("%b", y); end
        endmodule""")
    run(tool("iverilog"), "-o", "bench", "bench.v", file)
    return rows_from(run("vvp", "bench"))


def test_icarus_simulates_the_verilog(tool, result):
    shape = write(result, "verilog", "dut.v")
    assert simulate_verilog(tool, "dut.v", *shape) == result.matrix.to_strings()


def test_ghdl_simulates_the_vhdl(tool, result):
    inputs, outputs = write(result, "vhdl", "dut.vhd")
    Path("bench.vhd").write_text(f"""
        library ieee; use ieee.std_logic_1164.all; use std.textio.all;
        entity bench is end;
        architecture a of bench is
          signal x : std_logic_vector({inputs - 1} downto 0);
          signal y : std_logic_vector({outputs - 1} downto 0);
        begin
          d : entity work.dut port map (x, y);
          process variable l : line; begin
            for j in 0 to {inputs - 1} loop
              x <= (others => '0'); x(j) <= '1'; wait for 1 ns;
              write(l, to_string(y)); writeline(output, l);
            end loop; wait;
          end process;
        end;""")
    run(tool("ghdl"), "-s", "--std=93", "dut.vhd")
    run("ghdl", "-a", "--std=08", "dut.vhd", "bench.vhd")
    assert rows_from(run("ghdl", "--elab-run", "--std=08", "bench")) == result.matrix.to_strings()


@pytest.mark.parametrize(
    ("to", "reader", "cell"),
    [("verilog", "read_verilog", "$xor"), ("blif", "read_blif -wideports", "$lut")],
)
def test_yosys_counts_the_same_gates(tool, result, to, reader, cell):
    shape = write(result, to, "dut.txt")
    run(tool("yosys"), "-p", f"{reader} dut.txt; write_json dut.json; write_verilog back.v")
    cells = json.loads(Path("dut.json").read_text())["modules"]["dut"]["cells"].values()
    assert [one["type"] for one in cells] == [cell] * result.upper
    assert simulate_verilog(tool, "back.v", *shape) == result.matrix.to_strings()


def test_the_c_compiles_cleanly_and_runs_bit_sliced(tool, result):
    inputs, outputs = write(result, "c", "dut.c")
    Path("main.c").write_text(f"""
        #include <stdio.h>
        #include "dut.c"
        int main(void) {{
            uint64_t x[{inputs}], y[{outputs}];
            for (int j = 0; j < {inputs}; j++) x[j] = (uint64_t)1 << (63 - j);
            dut(x, y);
            for (int i = 0; i < {outputs}; i++, puts(""))
                for (int j = 0; j < {inputs}; j++) putchar('0' + (y[i] >> (63 - j) & 1));
        }}""")
    run(tool("cc"), "-std=c99", "-Wall", "-Wextra", "-pedantic", "-Werror", "main.c", "-o", "main")
    assert run("./main").split() == result.matrix.to_strings()


def test_the_python_runs(result):
    namespace = {}
    exec(export(result.circuit, "python", name="dut"), namespace)
    assert namespace["dut"]([1 << j for j in range(result.matrix.inputs)]) == list(
        result.matrix.rows
    )


def test_the_program_reads_back(result):
    write(result, "slp", "dut.slp")
    assert read_circuit("dut.slp", result.matrix).size == result.upper


def test_graphviz_draws_every_input_gate_and_output(tool, result):
    inputs, outputs = write(result, "dot", "dut.dot")
    plain = [line.split() for line in run(tool("dot"), "-Tplain", "dut.dot").splitlines()]
    nodes = {words[1] for words in plain if words[0] == "node"}
    assert nodes >= {f"x{j}" for j in range(inputs)} | {f"y{i}" for i in range(outputs)}
    assert sum(words[0] == "edge" and "solid" in words for words in plain) == 2 * result.upper


def test_the_picture_shows_everything_without_overlap(result):
    picture = ElementTree.fromstring(export(result.circuit, "svg"))
    words = set(" ".join(picture.itertext()).split())
    assert words >= {f"x{j}" for j in range(result.matrix.inputs)}
    assert words >= {f"y{i}" for i in range(result.matrix.outputs)}
    boxes = sorted(
        (float(box.get("y")), float(box.get("x")), float(box.get("width")))
        for box in picture
        if box.get("height") == "28"
    )
    assert len(boxes) >= result.matrix.inputs + result.upper
    for (y, x, width), (next_y, next_x, _) in pairwise(boxes):
        assert y < next_y or x + width <= next_x + 1
    assert all(x + width <= float(picture.get("width")) for _, x, width in boxes)


@pytest.mark.parametrize("to", WRITERS)
def test_names_never_become_code_or_markup(cli, matrix_file, to):
    hostile = 'a"; <b> `c` $(d).txt'
    folder = cli("minimize --json", matrix_file(["111"], hostile)).json["certificate"]
    assert re.fullmatch(r"results/[\w-]+", folder)
    assert cli(f"export {folder} --to {to}").out == export(minimize(["111"]).circuit, to)
    for name in ("a; b", "a\nb", "<svg>", "1st", "", "a__b", "caf\u00e9", "ok\n"):
        assert cli(f"export {folder} --to {to} --name", name).refused("not an identifier")


@pytest.mark.parametrize(
    ("to", "name"),
    [("verilog", "module"), ("vhdl", "Entity"), ("c", "uint64_t"), ("python", "def")],
)
def test_reserved_words_are_refused(cli, to, name):
    prove(Code("hamming", 3))
    assert cli(f"export results --to {to} --name {name}").refused("reserved")


def test_a_wrong_circuit_is_never_exported(cli):
    index = prove(Code("hamming", 3)).certificate / "certificate.json"
    assert cli("export results --to verilog -o good.v").code == 0
    fields = json.loads(index.read_text())
    fields["circuit"]["outputs"].reverse()
    index.write_text(json.dumps(fields))
    before = Path("good.v").read_text()
    assert cli("export results --to verilog -o good.v").code == 1
    assert Path("good.v").read_text() == before
