"""`--fan-in` at the least depth, on shuffled matrices; and its LUTs beside the plain equations'."""

from __future__ import annotations

from concurrent.futures import ThreadPoolExecutor

from catalogue import FOLDER
from harness import Table, as_file, mapped, minimised, reductions, unshared, warm_up
from lower_bounds import shuffled

from boundcheck import export, from_crc, read_matrix

SECONDS, MOST_MEGABYTES = 19, 2000
FAMILIES = {6: "synth_xilinx -nowidelut -noiopad", 4: "synth_ice40"}


def luts(verilog: str, script: str) -> tuple[int, int]:
    kinds, depth = mapped(verilog, f"{script} -top m", "m")
    return kinds.total(), depth


def main() -> None:
    hsiao, mix = (
        read_matrix(FOLDER / f"{name}.txt")
        for name in ("opentitan_hsiao_72_64", "aes_mixcolumns_32x32")
    )
    narrow, broad = (from_crc("crc-32", bits).matrix for bits in (32, 64))
    warm_up()
    table = Table(
        ["matrix", "K", "unshared", "target", "ours", "lower", "LUTs, plain", "LUTs, ours", "MB"]
    )
    for name, matrix, fan_in, target in (
        ("Hsiao (72, 64), OpenTitan", hsiao, 6, 30),
        ("the same", hsiao, 4, 50),
        ("CRC-32, 32 bits", narrow, 6, 99),
        ("CRC-32, 64 bits", broad, 6, 146),
        ("the same", broad, 4, 223),
        ("MixColumns", mix, 3, 56),
    ):
        matrix = shuffled(matrix, 0)
        ran, _ = minimised(f"--fan-in {fan_in} --depth min --timeout {SECONDS}", as_file(matrix))
        found, script = ran.fields, FAMILIES.get(fan_in, FAMILIES[4])
        sources = reductions(matrix), export(found["certificate"], "verilog", name="m")
        with ThreadPoolExecutor() as pool:
            plain, ours = pool.map(luts, sources, [script] * 2)
        met = (
            found["upper"] <= target
            and ran.megabytes < MOST_MEGABYTES
            and ours[0] <= found["upper"]
        )
        met &= ours[0] <= plain[0] or ours[1] <= plain[1]
        sizes = unshared(matrix, fan_in), target, "{upper}@{depth}".format(**found), found["lower"]
        table.add(
            name,
            fan_in,
            *sizes,
            *("{}@{}".format(*one) for one in (plain, ours)),
            ran.megabytes,
            met=met,
        )
    table.finish()


if __name__ == "__main__":
    main()
