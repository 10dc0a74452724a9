"""Running a program's statements on symbols."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace

from boundcheck.circuit.interface import indices
from boundcheck.formats.arrays import MOST_SIDE
from boundcheck.formats.programs.evaluation import Evaluation
from boundcheck.formats.programs.tree import (
    Assignment,
    Block,
    Branch,
    Call,
    Declaration,
    Expression,
    Function,
    Index,
    Loop,
    Name,
    Operation,
    Program,
    Return,
    Statement,
    walk,
)
from boundcheck.formats.programs.variables import (
    UNDECLARED,
    Endless,
    Memory,
    Place,
    Shape,
    Value,
    Variable,
)
from boundcheck.formats.programs.words import Word
from boundcheck.formats.text import Line, seconds_left

# A turn of a loop or a call costs this many terms, so that one without end is refused in a second.
_TERMS_PER_TURN = 150
_Scope = dict[str, Variable]


@dataclass
class _Frame:
    """A running function has returned `result` where `returned` holds."""

    scopes: list[_Scope]
    function: Function | None = None
    returned: int = 0
    result: Value | None = None


@dataclass
class Register:
    """An assignment that waits for the clock."""

    line: Line
    place: Place
    word: Word
    guard: int


class Execution(Evaluation):
    """`signals` are the variables outside functions, and `tags` the buses that name results.

    `listed` numbers the signals of lists like `Inputs: b0, a0, b1`.
    """

    def __init__(self, program: Program, memory: Memory) -> None:
        super().__init__(memory)
        self._functions, self._in_python = program.functions, self.language.widths == "unbounded"
        self.signals: _Scope = {}
        self.tags: set[str] = set()
        self.registers: list[Register] = []
        self.listed: dict[Variable, int] = {}
        self._frame = _Frame([self.signals])

    def _find(self, name: str) -> Variable | None:
        for scope in reversed(self._frame.scopes):
            if name in scope:
                return scope[name]
        return self.signals.get(name)

    def lookup(self, name: str) -> Place:
        if variable := self._find(name):
            return Place(variable)
        if self._frame.function:
            raise self._error(f"{name} is not declared")
        if alias := self.memory.widths.aliases.get(name):
            return self.place(alias)
        if late := self.memory.widths.late_declarations.get(name):
            self._declare(late._replace(value=None))
            return self.lookup(name)
        self.signals[name] = self.memory.new(name, UNDECLARED, free=True)
        return Place(self.signals[name])

    def run(self, statements: Sequence[Statement]) -> None:
        for statement in statements:
            if not self.memory.guard:
                return
            self.logic.line, self.loose = statement.line, False
            seconds_left()
            match statement:
                case Assignment():
                    self._assignment(statement)
                case Declaration():
                    self._declare(statement)
                case Branch(_, condition, then, otherwise):
                    holds = self.condition(condition)
                    self._where(holds, then)
                    self._where(holds ^ 1, otherwise)
                case Loop(line, control, body, target):
                    turns = (
                        self.each(target, control, False) if target else self._turns(line, control)
                    )
                    for _ in turns:
                        self.logic.spend(_TERMS_PER_TURN)
                        self.run(body)
                case Block(_, body):
                    with self._scope():
                        self.run(body)
                case Return(_, value):
                    self._return(value)

    @contextmanager
    def _scope(self) -> Iterator[None]:
        self._frame.scopes.append({})
        try:
            yield
        finally:
            self._frame.scopes.pop()

    def _both(self, a: int, b: int) -> int:
        return self.logic.both(a, b, "this choice is not linear")

    def _where(self, holds: int, statements: Sequence[Statement]) -> None:
        memory, returned = self.memory, self._frame.returned
        outer = memory.guard
        try:
            memory.guard = self._both(outer, holds)
            self.run(statements)
        finally:
            unchanged = self._frame.returned == returned
            memory.guard = outer if unchanged else self._both(outer, self._frame.returned ^ 1)

    def _turns(self, line: Line, condition: Expression) -> Iterator[None]:
        while self.memory.guard:
            self.logic.line = line
            if (holds := self.condition(condition)) > 1:
                raise line.error("how often this loop runs depends on a signal")
            if not holds:
                return
            yield

    def each(self, target: Expression, items: Expression, own_scope: bool) -> Iterator[None]:
        listed = self.items(self.value(items))
        for item in listed:
            names = (one.name for one in walk(target) if isinstance(one, Name))
            scope = {name: Variable(name, guard=self.memory.guard) for name in names}
            self._frame.scopes.append(scope) if own_scope else self._frame.scopes[0].update(scope)
            self._assign(target, item)
            for variable in scope.values():
                variable.role = "counter"
            yield
            if own_scope:
                self._frame.scopes.pop()

    def _return(self, expression: Expression | None) -> None:
        frame, memory = self._frame, self.memory
        if frame.function is None:
            raise self._error("return stands outside a function")
        if expression:
            shape = self.shape(frame.function.result)
            value = self.value(expression, _width(shape))
            if shape.kind and not shape.dimensions:
                value = memory.converted(shape, memory.word(value))
            if frame.result is not None:
                words = memory.word(frame.result), memory.word(value)
                value = memory.arithmetic.choice(frame.returned, *words)
            frame.result = self._kept(value)
        covers = memory.guard == frame.returned ^ 1
        frame.returned = covers or self._both(frame.returned ^ 1, memory.guard ^ 1) ^ 1
        memory.guard = 0

    def _declare(self, declaration: Declaration, free: bool = False) -> None:
        line, target, kind, role, value = declaration
        memory, scope, shape = self.memory, self._frame.scopes[-1], self.shape(kind)
        if role in ("input", "output") and _width(shape) > MOST_SIDE:
            raise line.error(f"{target[0]} is past the limit of {MOST_SIDE:,} bits")
        if not isinstance(target, Name) or (shape == UNDECLARED and scope is self.signals):
            variable = self.place(target).variable
        elif (variable := scope.get(target.name)) is None:  # type: ignore[assignment]
            outside = free or self._frame.function is None
            variable = scope[target.name] = memory.new(target.name, shape, outside)
            variable.guard = memory.guard
        elif variable.declared is None:
            memory.widths.changed |= target.name not in memory.widths.late_declarations
            memory.widths.late_declarations[target.name] = declaration
            raise line.error(f"{target.name} is used before it is declared")
        elif shape.bounds and shape != variable.shape:
            raise line.error(f"{target.name} is declared twice, in different ways")
        variable.declared = variable.declared or line
        if role in ("input", "output") and shape == UNDECLARED:
            self.listed[variable] = len(self.listed)
        variable.role = role or variable.role
        if value is None:
            return
        if shape.dimensions == (None,) and not (
            isinstance(value, Operation) and value[0] == "list"
        ):
            scope[variable.name] = self._referenced(shape, self.value(value))
        else:
            self._initialise(Place(variable), value)

    def _initialise(self, place: Place, value: Expression | None) -> None:
        """C fills the rest of an array with zeros."""
        memory, variable = self.memory, place.variable
        listed = (
            value.operands if isinstance(value, Operation) and value.operator == "list" else None
        )
        if variable.elements is None or (value and listed is None):
            self.loose = not variable.shape.kind
            word = self.word(value, _width(variable.shape)) if value else Word([])
            memory.store(place, word)
            return
        shape, given = variable.shape, listed or ()
        keys: Sequence[int | str] = [name for name, _ in shape.members]
        if shape.dimensions:
            span = shape.dimensions[0] or (0, len(given) - 1)
            keys = indices(span)[::-1]
            variable.shape = shape._replace(dimensions=(span, *shape.dimensions[1:]))
        if len(given) > len(keys):
            raise self._error(f"{variable.name} has {len(keys)} elements, but more are listed")
        for number, key in enumerate(keys):
            item = given[number] if number < len(given) else None
            self._initialise(memory.element(variable, key), item)

    def _assignment(self, statement: Assignment) -> None:
        line, targets, expression, timing, tag = statement
        memory = self.memory
        if self._in_python or not targets:
            updates = (
                bool(targets) and isinstance(expression, Operation) and expression[1][:1] == targets
            )
            for target in targets if self._frame.function is None and not updates else ():
                if isinstance(target, Name | Index):
                    self.lookup(_root(target))  # so that it comes in the order of appearance
            value = self.value(expression)
            if updates and isinstance(value, Variable):
                raise line.error("a list is not changed in place here; assign to a new name")
            for target in targets:
                self._assign(target, value)
            return
        rooms = [self._room(target) for target in reversed(targets)]
        first = rooms[0][0].variable
        self.loose = not (first.shape.kind or (first.bounds and first.name in memory.widths.words))
        self.loose &= len(rooms[0]) == 1
        waits = timing == "arrow" and self.language.arrow != "concurrent"
        concurrent = timing != "in order" and not waits
        memory.continuous = timing == "concurrent"
        word = self.word(expression, sum(map(_place_width, rooms[0])))
        memory.continuous, self.logic.line = False, line
        if concurrent and memory.guard != 1:
            raise line.error("a wire is set under a condition; give the whole module")
        for room in rooms:
            if len(room) > 1:
                word = memory.fitted(word, sum(map(_place_width, room)))
            start = 0
            for place in room:
                part, width = word, _place_width(place)
                if len(room) > 1:
                    part, start = (
                        Word(word.bits[start : start + width], 0, width, width),
                        start + width,
                    )
                if waits:
                    copied = replace(part, bits=self.logic.copies(part.bits))
                    self.registers.append(Register(line, place, copied, memory.guard))
                else:
                    stored = memory.store(place, part, concurrent)
                    word = stored if len(room) == 1 else word
        if tag:
            self.tags.add(_root(tag))
            memory.store(self.place(tag), self.word(targets[0]))

    def _room(self, target: Expression) -> list[Place]:
        """In a paper, `L(B) = ...` sets L."""
        if isinstance(target, Call) and all(isinstance(one, Name) for one in target.arguments):
            known = (self._find(one[0]) for one in target.arguments)  # type: ignore[arg-type]
            if not any(one and one.word and one.word.value is not None for one in known):
                target = Name(target.function)
        places = self.places(target)
        if not isinstance(target, Name) and not isinstance(target, Operation):
            self.memory.widths.set_by_bit.add(_root(target))
            words = self.language.widths == "promoted" or self.memory.widths.word_bits
            member = isinstance(target, Index) and isinstance(target.place, str)
            variable = places[0].variable
            if not (words or member or variable.bounds or variable.shape.kind):
                variable.is_bit = True
        return places

    def _assign(self, target: Expression, value: Value) -> None:
        """As Python does: a name is bound to a list, and takes a copy of a number."""
        memory, frame = self.memory, self._frame
        if isinstance(target, Operation) and target.operator == "list":
            count = len(target.operands)
            if isinstance(value, Word) and value.doubtful:
                memory.element(Variable("a value", word=value), 0)
            if isinstance(value, Variable) and not value.is_list:
                items = [memory.read(memory.element(value, index)) for index in range(count)]
            else:
                items = self.items(value)
            if len(items) != count:
                raise self._error(f"{len(items)} values are unpacked into {count} names")
            for part, item in zip(target.operands, items):
                self._assign(part, item)
            return
        holder: dict[str, Variable] | dict[int | str, Variable]
        key: int | str
        if isinstance(target, Name) and (frame.function or target.name in frame.scopes[-1]):
            holder = next((s for s in frame.scopes[::-1] if target.name in s), frame.scopes[0])
            key, variable = target.name, holder.setdefault(target.name, Variable(target.name))
        elif isinstance(target, Index):
            variable, positions = self.place(target)
            if positions is not None:
                raise self._error("a number has no elements in Python")
            holder = self.variable(target.base).elements or {}
            key = (
                next(key for key, one in holder.items() if one is variable)
                if isinstance(value, Variable)
                else 0
            )
        else:
            variable, holder, key = self.place(target).variable, self.signals, _root(target)
        if not isinstance(value, Variable) and (variable.elements is None or variable.open):
            memory.store(Place(variable), memory.word(value))
            return
        if memory.guard not in (1, variable.guard) or (
            isinstance(target, Index) and not isinstance(value, Variable)
        ):
            raise self._error(f"{variable.name} is a list at one time and not at another")
        holder[key] = value if isinstance(value, Variable) else Variable(variable.name)  # type: ignore[index]
        if not isinstance(value, Variable):
            self._assign(target, value)

    def _referenced(self, shape: Shape, value: Value) -> Variable:
        if isinstance(value, Word) and value.doubtful:
            self.memory.element(Variable("a value", word=value), 0)
        if not isinstance(value, Variable):
            raise self._error("a pointer is given something other than an array")
        if value.shape != UNDECLARED and (*value.shape[:3], value.shape.members) != (
            *shape[:3],
            shape.members,
        ):
            raise self._error(f"{value.name} is passed as an array of another type")
        return value

    def call(self, call: Call) -> Value | None:
        function, memory = self._functions.get(call.function), self.memory
        if function is None:
            return None
        parameters, body = function.parse()
        missing = parameters[len(call.arguments) :]
        if len(call.arguments) > len(parameters) or not all(one.value for one in missing):
            raise self._error(f"{function.name} takes {len(parameters)} arguments")
        scope: _Scope = {}
        for parameter, argument in zip(
            parameters, [*call.arguments, *(one.value for one in missing)]
        ):
            assert argument is not None
            name, shape = _root(parameter.target), self.shape(parameter.type)
            value = self.value(argument, _width(shape))
            if shape.dimensions:
                scope[name] = self._referenced(shape, value)
            elif isinstance(value, Variable) and self._in_python:
                scope[name] = value
            else:
                if isinstance(value, Endless) and shape.bounds and not value.shifted:
                    for word in value.names:
                        memory.widths.learn_range(word, _width(shape))
                scope[name] = memory.new(name, shape, free=False)
                scope[name].guard = memory.guard
                memory.store(Place(scope[name]), memory.word(value))
        return self._enter(function, body, scope) or Word(
            [], self.logic.unknown("nothing is returned")
        )

    def _enter(self, function: Function, body: Sequence[Statement], scope: _Scope) -> Value | None:
        memory, logic = self.memory, self.logic
        logic.spend(_TERMS_PER_TURN)
        saved = self._frame, memory.guard, logic.line, self.loose
        frame = self._frame = _Frame([scope], function)
        try:
            if function.named_result:
                scope[function.name] = memory.new(function.name, self.shape(function.result), False)
                scope[function.name].guard = memory.guard
            self.run(body)
            if function.named_result and memory.guard:
                self._return(Name(function.name))
            elif frame.result is not None and memory.guard:
                unknown = Word([], logic.unknown(f"{function.name} can end without a return"))
                frame.result = memory.arithmetic.choice(
                    memory.guard, unknown, memory.word(frame.result)
                )
        finally:
            self._frame, memory.guard, logic.line, self.loose = saved
        return frame.result

    def run_function(self, function: Function) -> _Scope:
        """With inputs for its parameters. Return its variables, among them its result."""
        memory, (parameters, body) = self.memory, function.parse()
        self.logic.line, scope = function.line, _Scope()
        for parameter in parameters:
            name = _root(parameter.target)
            scope[name] = memory.new(name, self.shape(parameter.type), free=not parameter.value)
            scope[name].declared, scope[name].role = function.line, "parameter"
            if parameter.value:
                self._initialise(Place(scope[name]), parameter.value)
        given = dict(scope)
        result = self._enter(function, body, scope)
        # A parameter that is no array is the function's own copy.
        for variable in given.values():
            variable.role = "parameter" if variable.elements is not None else "copy"
        if result is not None and not any(result is one for one in given.values()):
            holder = result
            if not isinstance(holder, Variable):
                holder = memory.new(function.name, self.shape(function.result), free=False)
                memory.store(Place(holder), memory.word(result))
            scope = {name: one for name, one in scope.items() if one is not holder}
            holder.role, holder.declared, scope[function.name] = "output", function.line, holder
        return given | scope

    def clock(self) -> None:
        for register in self.registers:
            self.logic.line, self.memory.guard = register.line, register.guard
            register.place.variable.watched = False
            self.memory.store(register.place, register.word)
        self.memory.guard = 1


def _root(target: Expression) -> str:
    while not isinstance(target, Name | Call):
        target = target[0]  # type: ignore[assignment]
    return target[0]


def _width(shape: Shape) -> int:
    return len(indices(shape.bounds)) if shape.bounds else int(bool(shape.kind))


def _place_width(place: Place) -> int:
    return place.variable.width if place.positions is None else len(place.positions)
