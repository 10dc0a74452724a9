import json
import os
import shutil
from dataclasses import dataclass
from pathlib import Path

import pytest

from boundcheck.cli.main import run


@dataclass
class Ran:
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)

    def refused(self, *causes):
        """Exit 2 with one line that names each cause."""
        assert (self.code, self.out) == (2, ""), self
        assert len(self.err.splitlines()) == 1, self.err
        assert all(cause in self.err for cause in causes), self.err
        return True


@pytest.fixture(autouse=True, scope="session")
def own_signing_key(tmp_path_factory):
    os.environ["XDG_STATE_HOME"] = str(tmp_path_factory.mktemp("state"))


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def cli(capsys):
    """Run a command line in this process."""

    def invoke(line, *more):
        code = run([*line.split(), *map(str, more)])
        return Ran(code, *capsys.readouterr())

    return invoke


@pytest.fixture
def matrix_file():
    def write(rows, name="m.txt"):
        Path(name).write_text("\n".join(rows) + "\n")
        return name

    return write


@pytest.fixture
def tool():
    """Skip a test whose outside tool is absent, except in CI, where that is a failure."""

    def find(name):
        if shutil.which(name) is None:
            (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{name} is not installed")
        return name

    return find


@pytest.fixture
def rejected(cli):
    def check(copy, *causes, options=()):
        (copy.folder / "certificate.json").write_text(json.dumps(copy.index))
        ran = cli("verify", copy.folder, *options)
        assert ran.code == 1 and all(cause in ran.out for cause in causes), ran
        return True

    return check
