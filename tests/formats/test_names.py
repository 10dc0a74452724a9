"""Names and inversions reach the certificate and every export, and stay text there."""

import json
import re
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pytest
from oracle import ROOT

from boundcheck import InputError, Matrix, Subject, export, minimize, pareto, read_subject, verify
from boundcheck.formats.exports.writers import WRITERS

ROWS = ["11010", "10110", "00000", "00001", "11010"]
INVERTED = [1, 2, 3]
NAMINGS = {
    "buses": (["state[0]", "state[1]", "t[0]", "t[1]", "t2"], [f"next[{i}]" for i in range(5)]),
    "reserved": (["in", "module", "def", "x", "In"], ["int", "y", "in", "ones", "dut"]),
    "hostile": (
        ['a"; <b>&amp;', "`c` $(d)", "*/ e /*", "caf\u00e9", "caf\u00e8"],
        ["\\", "// #=", "1", "__import__('os')", "); end"],
    ),
    "alike": (["d[1]", "d_1", "d1", "d", "d[7]"], ["d[2]", "d[4]", "d_out", "d_2", "D"]),
}


@pytest.fixture(scope="module", params=NAMINGS)
def result(request):
    subject = Subject(Matrix.from_strings(ROWS)).named(*NAMINGS[request.param], INVERTED)
    return minimize(subject, out=None)


def run(*command):
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


def expected(point):
    return [
        (int(row[::-1], 2) & point).bit_count() % 2 ^ (i in INVERTED) for i, row in enumerate(ROWS)
    ]


@pytest.mark.parametrize("to", ["verilog", "blif", "slp"])
def test_it_reads_back_the_same(result, to, tool):
    Path("back.txt").write_text(export(result, to))
    back = read_subject("back.txt")
    weights = [
        sorted((row.bit_count(), i in one.inverted) for i, row in enumerate(one.matrix.rows))
        for one in (back, result)
    ]
    assert weights[0] == weights[1] and back.circuit.size == result.upper
    if result.input_names[0] == "state[0]":
        assert back.to_json() | {"own_size": None, "own_depth": None} == result.subject.to_json()
    if to == "verilog":
        run(tool("iverilog"), "-o", "compiled", "back.txt")


def test_the_vhdl_runs(result, tool):
    text = export(result, "vhdl", name="dut")
    Path("dut.vhd").write_text(text)
    run(tool("ghdl"), "-a", "--std=93", "dut.vhd")
    if result.input_names[0] == "state[0]":
        Path("bench.vhd").write_text("""
            library ieee; use ieee.std_logic_1164.all; use std.textio.all;
            entity bench is end;
            architecture a of bench is signal y : std_logic_vector(4 downto 0); begin
              d : entity work.dut port map (state => "01", t => "00", t2 => '1', \\next\\ => y);
              process variable l : line; begin
                wait for 1 ns; write(l, to_string(y)); writeline(output, l); wait;
              end process;
            end;""")
        run("ghdl", "-a", "--std=08", "dut.vhd", "bench.vhd")
        printed = run("ghdl", "--elab-run", "--std=08", "bench").strip()
        assert list(map(int, printed[::-1])) == expected(0b10001)


def test_the_c_and_the_python_run(result, tool):
    namespace = {}
    exec(export(result, "python", name="dut"), namespace)
    assert all(namespace["dut"]([p >> j & 1 for j in range(5)]) == expected(p) for p in range(32))
    assert namespace["dut"]([0] * 5, ones=255) == [255 * bit for bit in expected(0)]
    Path("dut.c").write_text(
        export(result, "c", name="dut")
        + """#include <stdio.h>
        int main(void) {
            uint64_t x[5] = {1, 0, 0, 1, 1}, y[5];
            dut(x, y);
            for (int i = 0; i < 5; i++) putchar('0' + (y[i] & 1));
        }"""
    )
    run(tool("cc"), "-std=c99", "-Wall", "-Wextra", "-pedantic", "-Werror", "dut.c", "-o", "main")
    assert list(map(int, run("./main"))) == expected(0b11001)


def test_the_pictures_show_each_name_as_it_is(result, tool):
    Path("dut.dot").write_text(export(result, "dot"))
    for picture in (export(result, "svg"), run(tool("dot"), "-Tsvg", "dut.dot")):
        shown = "\n".join(ElementTree.fromstring(picture).itertext())
        assert all(name in shown for name in (*result.input_names, *result.output_names))
        assert re.search(r"\bnot\b", shown)


def test_a_certificate_keeps_them_and_is_format_1_without_them(result):
    for subject, version in ((result.subject, 2), (Subject(result.matrix), 1)):
        stored = minimize(subject)
        index = json.loads((stored.certificate / "certificate.json").read_text())
        assert index["format"] == version and verify(stored.certificate)[0].valid
        assert all(export(stored.certificate, to) == export(stored, to) for to in WRITERS)
    assert len(list(Path("results").iterdir())) == 2
    assert pareto(result.subject).to_json()["inverted"] == INVERTED


@pytest.mark.parametrize(
    "change",
    [
        lambda fields: fields["input_names"].pop(),
        lambda fields: fields["inverted"].append(3),
        lambda fields: fields["output_names"].__setitem__(0, "a\nb"),
        lambda fields: fields["module"]["ports"].pop(),
        lambda fields: fields["module"]["ports"][0].update(ranges=[[10**12, 0]]),
        lambda fields: fields["module"]["parameters"].update(INVERT="1); initial $system(0"),
    ],
)
def test_a_damaged_interface_is_invalid_and_never_exported(cli, change):
    index = json.loads((ROOT / "tests/certificates/format-2/module/certificate.json").read_text())
    change(index["interface"])
    Path("certificate.json").write_text(json.dumps(index))
    assert "interface" in cli("verify .").out and cli("export . --to verilog").code == 1


@pytest.mark.parametrize("names", [["a"], ["a", "a"], ["a", ""], ["a", 3], ["a", "\x1b[0m"]])
def test_the_api_refuses_bad_names(names):
    with pytest.raises(InputError, match="names"):
        Subject(Matrix(2, (3,))).named(names)
