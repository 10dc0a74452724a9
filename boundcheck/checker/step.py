"""What a rule has to provide, and an argument: a reduction, then a step that bounds the core."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar, NamedTuple, Protocol, Self

from boundcheck.errors import InputError, RejectedError
from boundcheck.matrix import Matrix
from boundcheck.matrix.reduction import Reduction, depth_transposed, narrowed, turned, unreduced

Json = dict[str, Any]


@dataclass(frozen=True)
class Replay(ABC):
    """A slow part of a check, which can run on any worker. Equal ones have the same outcome.

    `where` only names its place in a message. It counts its work in `unit`s, about `speed` of which
    take a second when compiled.
    """

    where: str = field(default="", compare=False, kw_only=True)
    unit: ClassVar[str]
    speed: ClassVar[float]

    @property
    @abstractmethod
    def most_work(self) -> int: ...

    @abstractmethod
    def run(self) -> Any:
        """In plain Python."""

    def judge(self, outcome: Any) -> None:  # noqa: B027
        """Raise RejectedError unless this outcome of `run` is what the step needs."""

    def check(self, run: Callable[[Replay], Any] | None = None) -> None:
        with part(self.where):
            self.judge(run(self) if run else self.run())


class Shown(NamedTuple):
    """This many gates are needed, provided that every replay passes."""

    gates: int
    replays: list[Replay]


@dataclass(frozen=True)
class Setting:
    """What a step is checked against."""

    reduction: Reduction
    depth: int | None
    fan_in: int = 2

    @property
    def core_depth(self) -> int | None:
        """The limit that holds on the core. Transposition does not preserve depth."""
        return self.depth if self.reduction.kind == "none" else None


class Source(Protocol):
    """The folder that a step is read from."""

    def file(self, name: str) -> bytes: ...
    def argument(self, parent: Json) -> Argument: ...


class Step(ABC):
    """`name` is the value of "step" in JSON. `has_proof` says that no search is run again."""

    name: ClassVar[str]
    has_proof: ClassVar[bool] = False

    @property
    def method(self) -> str:
        return self.name

    @property
    def format(self) -> int:
        """The first format of certificates that has this step."""
        return 2

    @property
    def is_wide(self) -> bool:
        """Whether it counts gates of more than two operands, and only those."""
        return False

    def files(self) -> dict[str, bytes]:
        return {}

    def to_json(self) -> Json:
        return dict(vars(self))

    @classmethod
    @abstractmethod
    def from_json(cls, fields: Json, source: Source) -> Self: ...

    @abstractmethod
    def show(self, setting: Setting) -> Shown:
        """The gates that the core needs. This checks all that is quick, and returns the rest."""

    @abstractmethod
    def describe(self, targets: int) -> str:
        """What the bound rests on, for people."""


def require(condition: bool, otherwise: str) -> None:
    if not condition:
        raise RejectedError(otherwise)


def require_version(given: int, *known: int) -> None:
    require(given in known, f"this release knows version {max(known)}, not {given}")


@contextmanager
def part(name: str) -> Iterator[None]:
    """Say where a failure lies."""
    try:
        yield
    except (InputError, RejectedError) as error:
        raise RejectedError(f"{name}: {error}") from None


def within(name: str, shown: Shown) -> Shown:
    places = (": ".join(filter(None, (name, replay.where))) for replay in shown.replays)
    return Shown(
        shown.gates, [replace(one, where=place) for one, place in zip(shown.replays, places)]
    )


@dataclass(frozen=True)
class Argument:
    """The reduction `kind` gives a core of this shape, `offset` gates smaller than the matrix."""

    kind: str
    inputs: int
    targets: int
    offset: int
    step: Step

    @classmethod
    def of(cls, reduction: Reduction, step: Step) -> Argument:
        core = reduction.core
        return cls(reduction.kind, core.inputs, core.outputs, reduction.offset, step)

    def to_json(self) -> list[Json]:
        shape = {key: value for key, value in vars(self).items() if key != "step"}
        return [{"step": "reduction", **shape}, {"step": self.step.name, **self.step.to_json()}]

    def show(self, matrix: Matrix, depth: int | None, fan_in: int = 2) -> Shown:
        """The gates that the matrix needs, within `depth`."""
        with part("step 1 (reduction)"):
            require(fan_in == 2 or self.kind == "none", "wide gates cannot be transposed")
            reduction = self._reduce(matrix, depth)
        name = f"step 2 ({self.step.method})"
        with part(name):
            require(
                self.step.is_wide == (fan_in > 2), f"it does not count gates of fan-in {fan_in}"
            )
            gates, replays = self.step.show(Setting(reduction, depth, fan_in))
            require(gates + reduction.offset >= 0, "its bound is negative")
        return within(name, Shown(gates + reduction.offset, replays))

    def _reduce(self, matrix: Matrix, depth: int | None) -> Reduction:
        if self.kind == "none":
            reduction = unreduced(matrix)
        elif self.kind == "narrow":
            reduction = narrowed(matrix)
        elif self.kind == "turned":
            reduction = turned(narrowed(matrix))
        elif self.kind == "depth" and depth is not None:
            reduction = depth_transposed(matrix, depth)
        else:
            raise RejectedError(f"{self.kind[:40]!r} is no reduction that applies here")
        require(
            Argument.of(reduction, self.step) == self,
            f"it gives {reduction.core.outputs} targets on {reduction.core.inputs} inputs "
            f"and offset {reduction.offset}, which is not what the step says",
        )
        return reduction
