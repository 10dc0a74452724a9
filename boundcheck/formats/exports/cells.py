"""Wide gates as cells that synthesis keeps whole, so that each becomes one LUT."""

from __future__ import annotations

from collections.abc import Collection

from boundcheck.circuit import Circuit


def folded(circuit: Circuit, inverted: Collection[int]) -> tuple[list[bool], list[bool]]:
    """Which gates, and which outputs, invert. An inverter would take a LUT, so a gate that drives
    only inverted outputs inverts itself, and its readers make up for that."""
    plain = {signal for row, signal in enumerate(circuit.outputs) if row not in inverted}
    flipped = {circuit.outputs[row] for row in inverted} - plain - {None, *range(circuit.inputs)}
    gates = enumerate(circuit.gates, circuit.inputs)
    return [sum(one in flipped for one in (signal, *gate)) % 2 == 1 for signal, gate in gates], [
        (row in inverted) != (signal in flipped) for row, signal in enumerate(circuit.outputs)
    ]


def verilog_cell(name: str) -> list[str]:
    return [
        "",
        '(* keep_hierarchy = "yes" *)',
        f"module {name} #(parameter N = 2, parameter INVERT = 0)",
        "    (input wire [N-1:0] x, output wire y);",
        "    assign y = INVERT ? ~^x : ^x;",
        "endmodule",
    ]


def vhdl_cell(name: str) -> list[str]:
    return [
        "library ieee;",
        "use ieee.std_logic_1164.all;",
        "",
        f"entity {name} is",
        "    generic (n : positive; invert : std_logic);",
        "    port (x : in std_logic_vector(n - 1 downto 0); y : out std_logic);",
        "end entity;",
        "",
        f"architecture sum of {name} is",
        "    attribute keep_hierarchy : string;",
        '    attribute keep_hierarchy of sum : architecture is "yes";',
        "begin",
        "    process (x)",
        "        variable total : std_logic;",
        "    begin",
        "        total := invert;",
        "        for i in x'range loop",
        "            total := total xor x(i);",
        "        end loop;",
        "        y <= total;",
        "    end process;",
        "end architecture;",
        "",
    ]
