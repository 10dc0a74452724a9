"""Types and declarations, as Verilog, C and VHDL write them."""

from __future__ import annotations

import re
from typing import NamedTuple

from boundcheck.formats.programs.expressions import ExpressionParser
from boundcheck.formats.programs.languages import Language
from boundcheck.formats.programs.tree import Bounds, Declaration, Name, Number, Operation, Type
from boundcheck.formats.programs.tree import vector as vector_of
from boundcheck.formats.text import shown
from boundcheck.formats.tokens import NEWLINE, Cursor, is_word

_ROLES = {"input": "input", "output": "output", "localparam": "constant", "parameter": "constant"}
_VECTORS = ("wire", "reg", "logic", "bit", "input", "output")
_QUALIFIERS = """
assign automatic const constexpr static inline extern register volatile restrict __restrict let var
auto void signed unsigned char short int long integer genvar bool _bool size_t
""".split()  # noqa: SIM905
_EXACT = re.compile(r"(u?)int(8|16|32|64)_t|(u)(8|16|32|64)")
_WORDS = {*_ROLES, *_VECTORS, *_QUALIFIERS, "struct", "union"}
_VHDL_ROLES = {"signal": None, "variable": None, "constant": "constant"}
_VHDL_BITS = ("std_logic", "std_ulogic", "bit")
_VHDL_VECTORS = ("std_logic_vector", "std_ulogic_vector", "bit_vector", "unsigned")


class Head(NamedTuple):
    """What stands before the names of a declaration."""

    words: list[str]
    type: Type

    @property
    def role(self) -> str | None:
        return next((_ROLES[word] for word in self.words if word in _ROLES), None)


def is_type_word(word: str) -> bool:
    return word.lower() in _WORDS or bool(_EXACT.fullmatch(word))


class DeclarationParser:
    def __init__(self, cursor: Cursor, language: Language) -> None:
        self._cursor, self._in_c = cursor, language.widths == "promoted"
        self.expressions = ExpressionParser(cursor, language, self._cast)
        self.typedefs: dict[str, Type] = {}

    def _cast(self) -> Type | None:
        head = self.head(unnamed=True)
        if head and self._cursor.peek() == "*":
            raise self._cursor.line.error("a cast to a pointer depends on the machine's byte order")
        return head.type if head else None

    def _continues(self, unnamed: bool) -> bool:
        """`output[3] = ...` assigns to a bus of that name."""
        cursor = self._cursor
        word, following = cursor.peek(), cursor.peek(1)
        if not is_type_word(word) and word not in self.typedefs:
            return False
        if following == "[":
            end = next((n for n in range(2, 40) if cursor.peek(n) == "]"), 0)
            return is_word(cursor.peek(end + 1)) or cursor.peek(end + 1) == NEWLINE
        return is_word(following) or following in ("*", "{", "#", NEWLINE, *")" * unnamed)

    def head(self, unnamed: bool = False) -> Head | None:
        cursor, words, named = self._cursor, list[str](), None
        while self._continues(unnamed) and not (named and cursor.peek() in self.typedefs):
            word = cursor.take()
            words.append(word.lower())
            if word in ("struct", "union"):
                named = self._structure(word)
            named = self.typedefs.get(word, named)
            cursor.skip(NEWLINE)
        if not words:
            return None
        bounds = self._range() if cursor.peek() == "[" else None
        cursor.skip(NEWLINE)
        return Head(words, named or self._type(words, bounds))

    def _structure(self, word: str) -> Type:
        cursor, members = self._cursor, list[tuple[str, Type]]()
        if word == "union":
            raise cursor.line.error("a union depends on the machine's byte order")
        tag = f"struct {cursor.take()}" if is_word(cursor.peek()) else ""
        cursor.skip(NEWLINE)
        if not cursor.accept("{"):
            return self.typedefs.get(tag, Type())
        while cursor.skip(NEWLINE, ";") != "}":
            if not (head := self.head()):
                raise cursor.unexpected("a member's type")
            members.append(self.declarator(head))
            while cursor.accept(","):
                members.append(self.declarator(head))
        cursor.take()
        self.typedefs[tag] = Type(members=tuple(members))
        return self.typedefs[tag]

    def _type(self, words: list[str], bounds: Bounds | None) -> Type:
        signed = "signed" in words
        if bounds or {*_VECTORS} & {*words}:
            return Type("vector", bounds, signed)
        if {"bool", "_bool"} & {*words}:
            return Type("bool")
        if exact := next(filter(None, map(_EXACT.fullmatch, words)), None):
            width, signed = int(exact[2] or exact[4]), not (exact[1] or exact[3])
        elif "char" in words or "long" in words:
            # A plain char's sign and a long's width differ between machines.
            if words.count("long") == 1 or (
                "char" in words and not {"signed", "unsigned"} & {*words}
            ):
                return Type()
            width, signed = 8 if "char" in words else 64, "unsigned" not in words
        elif {"short", "int", "integer", "genvar", "signed", "unsigned"} & {*words}:
            width, signed = 16 if "short" in words else 32, "unsigned" not in words
        else:
            return Type()
        found = vector_of(width, "integer")._replace(signed=signed)
        return found._replace(kind="int") if "int" in words and width == 32 and signed else found

    def _range(self) -> Bounds:
        left, form, right = self.expressions.bounds()
        if right is None or form not in (":", "downto", "to"):
            raise self._cursor.line.error("write a bus's range as [N:0]")
        return left, right

    def declarator(self, head: Head) -> tuple[str, Type]:
        cursor, dimensions = self._cursor, list[Bounds | None]()
        cursor.skip(NEWLINE)
        while star := cursor.accept("*", "const", "restrict", "__restrict"):
            dimensions += [None] * (star == "*")
        name, outer = self.expressions.name(), list[Bounds | None]()
        while cursor.peek() == "[":
            if cursor.peek(1) == "]":
                cursor.position += 2
                outer.append(None)
                continue
            left, _, right = self.expressions.bounds()
            outer.append((left, right) if right else (Number(0), Operation("-", (left, Number(1)))))
        return name, head.type._replace(dimensions=(*outer, *dimensions, *head.type.dimensions))

    def parameters(self) -> list[Declaration]:
        cursor, found, head = self._cursor, list[Declaration](), None
        cursor.expect("(")
        if (cursor.peek(), cursor.peek(1)) == ("void", ")"):
            cursor.take()
        while cursor.skip(NEWLINE, ",") != ")":
            head = self.head() or (None if self._in_c else head)
            if head is None:
                raise cursor.line.error(f"the type {shown(cursor.peek())} is not defined")
            if head.role == "output":
                raise cursor.line.error("a function with an output is read only in a whole module")
            name, kind = self.declarator(head)
            found.append(Declaration(cursor.line, Name(name), kind))
        cursor.take()
        return found

    def vhdl(self) -> list[Declaration] | None:
        """`signal a, b : std_logic_vector(7 downto 0)`, or a port as `d : in std_logic`."""
        cursor, start, line = self._cursor, self._cursor.position, self._cursor.line
        word = cursor.accept(*_VHDL_ROLES) if is_word(cursor.peek(1)) else None
        names = [self.expressions.name()] if is_word(cursor.peek()) else []
        while cursor.peek() == "," and is_word(cursor.peek(1)):
            cursor.take()
            names.append(self.expressions.name())
        mode = cursor.accept("in", "out") if (typed := cursor.accept(":")) else None
        spelt = cursor.accept(*_VHDL_BITS, *_VHDL_VECTORS, "integer", "natural") if typed else None
        if not spelt:
            if word and typed:
                raise cursor.line.error(f"the type {shown(cursor.peek())} needs the whole entity")
            cursor.position = start
            return None
        bounds = self._range() if spelt in _VHDL_VECTORS else None
        kind = Type() if spelt in ("integer", "natural") else Type("vector", bounds)
        value = self.expressions.expression() if cursor.accept(":=") else None
        if value and word in (None, "signal"):
            raise line.error("a signal's initial value is read only in a whole entity")
        role = f"{mode}put" if mode else _VHDL_ROLES.get(word or "")
        return [Declaration(line, Name(name), kind, role, value) for name in names]
