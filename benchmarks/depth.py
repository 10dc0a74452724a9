"""`minimize --depth min` on a folder of real matrices, beside Yosys."""

from __future__ import annotations

from harness import Table, expectations, reductions, run, synthesised, warm_up

from boundcheck import read_matrix

YOSYS_SCRIPTS = (
    "synth",
    "synth -noabc; abc -g AND,XOR,XNOR",
    "synth -noabc; abc -g AND,XOR,XNOR -script +strash;dc2;dc2;dch;amap,-m",
    "synth -noabc",
)
MIX_COLUMNS_TARGET = 105


def main() -> None:
    cases = expectations()
    warm_up()
    columns = ["matrix", "depth", "lower", "upper", "seconds", "target"]
    table = Table([*columns, "Yosys `synth`", "Yosys, best of 4", "Yosys, tuned"])
    for path, row in cases:
        if row["size_at_least_depth"]:
            target, limit = int(row["size_at_least_depth"]), 30
        elif "mixcolumns" in row["name"]:
            target, limit = MIX_COLUMNS_TARGET, 60
        else:
            continue
        ran = run(f"minimize --depth min --timeout {limit - 1}", path)
        met = ran.fields["upper"] <= target and ran.seconds <= limit
        met &= run("verify", ran.fields["certificate"]).fields["valid"]
        theirs = [synthesised(reductions(read_matrix(path)), script) for script in YOSYS_SCRIPTS]
        shown = ["{}@{}".format(*one) for one in (theirs[0], min(theirs))]
        ours = (ran.fields[key] for key in ("depth", "lower", "upper"))
        table.add(row["name"], *ours, ran.seconds, target, *shown, row["yosys"], met=met)
    table.finish()


if __name__ == "__main__":
    main()
