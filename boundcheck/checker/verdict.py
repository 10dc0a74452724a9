"""Checking a whole certificate.

The slow parts are handed, as independent tasks, to a function `run` that executes them all, here
or on other cores. A task that fails raises RejectedError.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from itertools import islice

from boundcheck.certificate import Bound, Certificate, Eliminated, Enumerated, Reduced, Refuted
from boundcheck.certificate.reading import MOST_CUBES, MOST_PACKED_BYTES
from boundcheck.checker import elimination, exhaustive
from boundcheck.checker.refutation import check_cover, check_cube
from boundcheck.circuit import mismatch
from boundcheck.encodings.question import ENCODINGS, Question
from boundcheck.errors import InputError, RejectedError
from boundcheck.matrix.instance import Instance
from boundcheck.matrix.reduction import Reduction, depth_transposed, narrowed, turned, unreduced

Replay = Callable[[], None]
Run = Callable[[Sequence[Replay]], object]


def run_here(replays: Sequence[Replay]) -> None:
    for replay in replays:
        replay()


def check_certificate(certificate: Certificate, run: Run = run_here) -> None:
    """Return only if both bounds are true of the certificate's matrix."""
    matrix, circuit, limit = certificate.matrix, certificate.circuit, certificate.depth_limit
    with _part("family"):
        code = certificate.code
        _require(code is None or code.matrix() == matrix, f"the matrix is not that of {code}")
    with _part("interface"):
        certificate.interface.require_fit(matrix)
    with _part("circuit"):
        if fault := mismatch(circuit, matrix):
            raise RejectedError(f"it does not compute the matrix: {fault}")
        if limit is not None:
            _require(circuit.depth <= limit, f"its depth is {circuit.depth}, not at most {limit}")
    with _part("upper bound"):
        _require(
            certificate.upper == circuit.size,
            f"it is given as {certificate.upper}, but the circuit has {circuit.size} gates",
        )
    with _part("step 1 (reduction)"):
        reduction = _redo_reduction(certificate)
    step = f"step 2 ({certificate.bound.method})"
    with _part(step):
        lower, replays = bound_and_replays(reduction, certificate.bound, limit)
    with _part("lower bound"):
        shown = f"it is given as {certificate.lower}, but {step} shows {lower}"
        _require(certificate.lower == lower, shown)
        _require(lower <= circuit.size, f"it is {lower}, above the circuit's {circuit.size} gates")
    with _part(step):
        run(replays)


def bound_and_replays(
    reduction: Reduction, step: Bound, depth: int | None
) -> tuple[int, list[Replay]]:
    """The lower bound on the matrix's size that holds once every replay has passed."""
    if isinstance(step, Eliminated):
        return reduction.floor + step.helpers, _elimination_replays(reduction.instance, step)
    if isinstance(step, Enumerated):
        return reduction.floor + step.ruled_out + 1, _exhaustive_replays(reduction, step)
    if isinstance(step, Refuted):
        return reduction.offset + step.size + 1, _sat_replays(reduction, step, depth)
    return reduction.floor, []


@contextmanager
def _part(name: str) -> Iterator[None]:
    try:
        yield
    except (InputError, RejectedError) as error:
        raise RejectedError(f"{name}: {error}") from None


def _require(condition: bool, otherwise: str) -> None:
    if not condition:
        raise RejectedError(otherwise)


def _require_version(given: int, known: int) -> None:
    _require(given == known, f"this release knows version {known}, not {given}")


def _redo_reduction(certificate: Certificate) -> Reduction:
    matrix, kind = certificate.matrix, certificate.reduced.kind
    if kind == "none":
        reduction = unreduced(matrix)
    elif kind == "narrow":
        reduction = narrowed(matrix)
    elif kind == "turned":
        reduction = turned(narrowed(matrix))
    elif kind == "depth" and certificate.depth_limit is not None:
        reduction = depth_transposed(matrix, certificate.depth_limit)
    else:
        raise RejectedError(f"{kind[:40]!r} is no reduction that applies here")
    _require(
        Reduced.of(reduction) == certificate.reduced,
        f"it gives {reduction.core.outputs} targets on {reduction.core.inputs} inputs "
        f"and offset {reduction.offset}, which is not what the step says",
    )
    return reduction


def _elimination_replays(instance: Instance, step: Eliminated) -> list[Replay]:
    _require_version(step.version, elimination.VERSION)
    most = elimination.MOST_WORK
    _require(0 <= step.work <= most, f"its work is outside the limit of {most:,}")
    _require(step.helpers >= 0, "its count of helpers is negative")
    return [partial(_replay_elimination, instance, step)]


def _replay_elimination(instance: Instance, step: Eliminated) -> None:
    shown = elimination.eliminate(instance, step.start, step.helpers, step.work).helpers
    _require(shown == step.helpers, f"the replay shows {shown} helpers, not {step.helpers}")


def _exhaustive_replays(reduction: Reduction, step: Enumerated) -> list[Replay]:
    instance, most = reduction.instance, exhaustive.MOST_NODES
    _require_version(step.version, exhaustive.VERSION)
    _require(reduction.kind in ("narrow", "turned"), "it needs a narrowed matrix")
    if obstacle := exhaustive.obstacle(instance, step.ruled_out):
        raise RejectedError(obstacle)
    _require(0 <= step.split <= step.ruled_out, "it splits on more helpers than it has")
    nodes = [nodes for _, nodes in step.cubes]
    _require(sum(map(abs, nodes)) <= most, f"it asks for more than the limit of {most:,} nodes")
    cubes = list(islice(exhaustive.cubes(instance, step.split), len(nodes) + 1))
    _require(
        [cube.chosen for cube in cubes] == [chosen for chosen, _ in step.cubes],
        "its cubes are not the ones that cover every case: one is missing, doubled or changed",
    )
    return [
        partial(_replay_cube, instance, step.ruled_out, number, cube, nodes[number])
        for number, cube in enumerate(cubes)
    ]


def _replay_cube(
    instance: Instance, helpers: int, number: int, cube: exhaustive.Cube, nodes: int
) -> None:
    outcome = exhaustive.enumerate_cube(instance, helpers, cube, nodes)
    _require(outcome.helpers is None, f"cube {number} holds a circuit with {helpers} helpers")
    _require(outcome.refuted, f"cube {number} does not end within the {nodes:,} nodes stated")


def _sat_replays(reduction: Reduction, step: Refuted, depth: int | None) -> list[Replay]:
    _require(step.encoding in ENCODINGS, f"there is no encoding {step.encoding[:40]!r}")
    if step.encoding == "cuts":
        question = Question("cuts", reduction.instance, step.size, swaps=step.swaps)
        _require(len(step.swaps) <= reduction.core.inputs**2, "it lists too many swaps")
    else:
        # Transposition does not preserve depth, and these encodings read the depth limit.
        _require(reduction.kind == "none", "its encoding applies to the matrix itself only")
        _require(step.size >= 0 and not step.swaps, "its size is negative, or it lists swaps")
        _require(step.encoding == "gates" or depth is not None, "it needs a depth limit")
        question = Question(step.encoding, reduction.instance, step.size, depth)
    _require_version(step.version, question.version)
    if obstacle := question.obstacle():
        raise RejectedError(obstacle)
    packed = sum(len(cube.cnf) + len(cube.lrat) for cube in step.cubes)
    fits = packed <= MOST_PACKED_BYTES and len(step.cubes) <= MOST_CUBES
    _require(fits, "its proofs are past the size limit for certificates")
    check_cover([cube.literals for cube in step.cubes])
    return [partial(check_cube, question, number, cube) for number, cube in enumerate(step.cubes)]
