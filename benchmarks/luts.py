"""What survives synthesis: CRC-32 in 6-input LUTs, from our export and from Yosys alone."""

from __future__ import annotations

from harness import Table, reductions, run, synthesised, warm_up

from boundcheck import export, from_crc

SCRIPTS = ("synth -lut 6", "synth -noabc; abc -lut 6", "synth_xilinx -nowidelut -noiopad")


def main() -> None:
    warm_up()
    table = Table(["data bits", "source", "XOR gates", *(f"`{script}`" for script in SCRIPTS)])
    for data_bits in (8, 32, 64):
        matrix = from_crc("crc-32", data_bits).matrix
        sources = {"Yosys alone": (sum(r.bit_count() - 1 for r in matrix.rows), reductions(matrix))}
        for options in ("", "--depth min"):
            found = run(
                f"minimize --crc crc-32 --data-bits {data_bits} --timeout 20 {options}"
            ).fields
            name = f"`minimize {options}".strip() + "`"
            sources[name] = found["upper"], export(found["certificate"], "verilog", name="m")
        for name, (gates, verilog) in sources.items():
            luts = ("{}@{}".format(*synthesised(verilog, script)) for script in SCRIPTS)
            table.add(data_bits, name, gates, *luts)


if __name__ == "__main__":
    main()
