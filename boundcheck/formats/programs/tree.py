"""A program, in whichever language it was written."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from boundcheck.formats.text import Line


class Number(NamedTuple):
    """`width` is stated, as in 8'h2B. `size` is what the language gives it, or 0 for any."""

    value: int
    width: int | None = None
    size: int = 0
    signed: bool = False


class Name(NamedTuple):
    name: str


class Index(NamedTuple):
    """An element, a bit, or by its name a member of a structure."""

    base: Expression
    place: Expression | str


class Slice(NamedTuple):
    """`form` is ":" for both ends, "+:" or "-:" for a start and a count, or "python"."""

    base: Expression
    left: Expression
    right: Expression
    form: str


class Operation(NamedTuple):
    """An operator as C spells it, or one of these:

    "neg", "parity", "all", "any", "rotl", "rotr", "sra" (Verilog's >>>), "join" (the most
    significant part first), "repeat", "list", "address", and Python's "and" and "or".
    """

    operator: str
    operands: tuple[Expression, ...]


class Call(NamedTuple):
    function: str
    arguments: tuple[Expression, ...]


class Cast(NamedTuple):
    type: Type
    operand: Expression


class Comprehension(NamedTuple):
    element: Expression
    target: Expression
    items: Expression


Expression = Number | Name | Index | Slice | Operation | Call | Cast | Comprehension
Bounds = tuple[Expression, Expression]


class Type(NamedTuple):
    """A "vector" has the bits of `bounds`, or one. So has an "integer" of C, but it may hold a
    single bit, and an "int" does until it is used as a word. Without a kind the width is open.

    `dimensions` are those of an array, from the outermost in. A pointer's is None.
    """

    kind: Literal["vector", "integer", "int", "bool"] | None = None
    bounds: Bounds | None = None
    signed: bool = False
    dimensions: tuple[Bounds | None, ...] = ()
    members: tuple[tuple[str, Type], ...] = ()


Timing = Literal["in order", "concurrent", "arrow"]


class Assignment(NamedTuple):
    """`tag` is a second name for the result, as in `x[1] = x[1] ^ x[0]  y[0]`."""

    line: Line
    targets: tuple[Expression, ...]
    value: Expression
    timing: Timing = "in order"
    tag: Expression | None = None


class Declaration(NamedTuple):
    """`role` is "input", "output", "constant" or None."""

    line: Line
    target: Expression
    type: Type
    role: str | None = None
    value: Expression | None = None


class Branch(NamedTuple):
    line: Line
    condition: Expression
    then: Sequence[Statement]
    otherwise: Sequence[Statement] = ()


class Loop(NamedTuple):
    """It runs while `control` holds, or with a `target`, for each item of `control`."""

    line: Line
    control: Expression
    body: Sequence[Statement]
    target: Expression | None = None


class Block(NamedTuple):
    """A scope of its own."""

    line: Line
    body: Sequence[Statement]


class Return(NamedTuple):
    line: Line
    value: Expression | None


Statement = Assignment | Declaration | Branch | Loop | Block | Return


@dataclass
class Function:
    """`parse` gives the parameters and the body. It waits for a call, since a file of real code has
    functions that no reader of equations could follow. `mentions` are the names in it.

    With `named_result`, as in Verilog, it returns the variable that has its own name.
    """

    line: Line
    name: str
    result: Type
    mentions: set[str]
    parse: Callable[[], tuple[Sequence[Declaration], Sequence[Statement]]]
    named_result: bool = False


@dataclass
class Program:
    statements: list[Statement] = field(default_factory=list)
    functions: dict[str, Function] = field(default_factory=dict)

    def define(self, function: Function) -> None:
        if self.functions.setdefault(function.name, function) is not function:
            raise function.line.error(f"{function.name} is defined twice")


def vector(width: Expression | int, kind: Literal["vector", "integer"] = "vector") -> Type:
    count = Number(width) if isinstance(width, int) else width
    return Type(kind, (Operation("-", (count, Number(1))), Number(0)))


def walk(expression: Expression) -> Iterator[Expression]:
    yield expression
    if isinstance(expression, Operation | Call):
        for operand in expression[1]:
            yield from walk(operand)
