"""Stored certificates, and scratch copies of them."""

import json
import lzma
import shutil
from pathlib import Path

from oracle import ROOT

RELEASED = ROOT / "tests" / "certificates" / "format-1"
FORMAT_2 = RELEASED.with_name("format-2")
FORMAT_3 = RELEASED.with_name("format-3")


class Copy:
    """A scratch copy of a stored certificate, to damage."""

    def __init__(self, name, home=RELEASED):
        self.folder = Path(shutil.copytree(home / name, name))
        self.index = json.loads((self.folder / "certificate.json").read_text())
        self.step = self.index["steps"][1]

    def raised(self):
        """Claim one gate more at both ends, with a circuit to match."""
        self.index["lower"] += 1
        self.index["upper"] += 1
        self.index["circuit"]["gates"].append([0, 1])
        return self

    def file(self, kind):
        return self.folder / f"{self.step['cubes'][0]['name']}.{kind}.xz"

    def lines(self, kind):
        return lzma.decompress(self.file(kind).read_bytes()).decode().splitlines()

    def write(self, kind, lines):
        self.file(kind).write_bytes(lzma.compress("\n".join([*lines, ""]).encode()))
