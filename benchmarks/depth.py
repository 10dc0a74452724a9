"""`minimize --depth min` on the error-correcting codes and on MixColumns, beside Yosys."""

from __future__ import annotations

from harness import Table, cases, reductions, run, synthesised, warm_up

from boundcheck import Matrix

YOSYS_SCRIPTS = (
    "synth",
    "synth -noabc; abc -g AND,XOR,XNOR",
    "synth -noabc; abc -g AND,XOR,XNOR -script +strash;dc2;dc2;dch;amap,-m",
    "synth -noabc",
)


def main() -> None:
    warm_up()
    columns = ["matrix", "depth", "lower", "upper", "seconds", "target"]
    table = Table([*columns, "Yosys `synth`", "Yosys, best of 4", "Yosys, tuned"])
    for subject, row in cases():
        if not row["yosys"] and "mixcolumns" not in row["name"]:
            continue
        target, limit = int(row["at_least_depth"]), 30 if row["yosys"] else 60
        ran = run(f"minimize {subject} --depth min --timeout {limit - 1}")
        met = ran.fields["upper"] <= target and ran.seconds <= limit
        met &= run("verify", ran.fields["certificate"]).fields["valid"]
        verilog = reductions(Matrix.from_strings(ran.fields["matrix"]))
        theirs = [synthesised(verilog, script) for script in YOSYS_SCRIPTS]
        shown = ["{}@{}".format(*one) for one in (theirs[0], min(theirs))]
        ours = (ran.fields[key] for key in ("depth", "lower", "upper"))
        table.add(row["name"], *ours, ran.seconds, target, *shown, row["yosys"], met=met)
    table.finish()


if __name__ == "__main__":
    main()
