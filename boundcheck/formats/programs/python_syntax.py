"""From Python's own syntax tree to ours. Nothing of the file is run."""

from __future__ import annotations

import ast
from collections.abc import Sequence
from functools import cache

from boundcheck.errors import InputError
from boundcheck.formats.programs.tree import (
    Assignment,
    Branch,
    Call,
    Comprehension,
    Declaration,
    Expression,
    Function,
    Index,
    Loop,
    Name,
    Number,
    Operation,
    Program,
    Return,
    Slice,
    Statement,
    Type,
)
from boundcheck.formats.text import Line, seconds_left, shown

_OPERATORS: dict[type[ast.AST], str] = {
    **{ast.BitXor: "^", ast.BitAnd: "&", ast.BitOr: "|", ast.LShift: "<<", ast.RShift: ">>"},
    **{ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.FloorDiv: "/", ast.Mod: "%", ast.Pow: "**"},
    **{ast.Invert: "~", ast.Not: "!", ast.USub: "neg", ast.And: "and", ast.Or: "or"},
    **{ast.Eq: "==", ast.NotEq: "!=", ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">="},
}
_TO_THE_END = Number(1 << 62)


def translate(module: ast.Module) -> Program:
    program = Program()
    for node in module.body:
        match node:
            case ast.FunctionDef(name=name, decorator_list=[]):
                program.define(_function(node, name, node.args, node.body))
            case ast.Assign([ast.Name(name)], ast.Lambda(arguments, value)):
                body = [ast.copy_location(ast.Return(value), value)]
                program.define(_function(node, name, arguments, body))
            case ast.If(ast.Compare(ast.Name("__name__"), [ast.Eq()]), _, []):
                pass  # as when it is imported
            case _:
                program.statements += _statements([node])
    return program


def _line(node: ast.stmt | ast.expr) -> Line:
    return Line(node.lineno, "")


def _unread(node: ast.stmt | ast.expr) -> InputError:
    return _line(node).error(f"{shown(ast.unparse(node))} is not among the Python that is read")


def _function(
    node: ast.stmt, name: str, given: ast.arguments, body: Sequence[ast.stmt]
) -> Function:
    @cache
    def parse() -> tuple[list[Declaration], list[Statement]]:
        if given.vararg or given.kwarg or given.kwonlyargs:
            raise _unread(node)
        names = [one.arg for one in (*given.posonlyargs, *given.args)]
        defaults = [None] * (len(names) - len(given.defaults)) + [*map(_value, given.defaults)]
        pairs = zip(map(Name, names), defaults)
        return [Declaration(_line(node), n, Type(), None, d) for n, d in pairs], _statements(body)

    mentions = {one.id for one in ast.walk(node) if isinstance(one, ast.Name)}
    return Function(_line(node), name, Type(), mentions, parse)


def _statements(nodes: Sequence[ast.stmt]) -> list[Statement]:
    statements: list[Statement] = []
    for node in nodes:
        seconds_left()
        line = _line(node)
        match node:
            case ast.Assign(targets, value):
                statements.append(Assignment(line, (*map(_value, targets[::-1]),), _value(value)))
            case ast.AnnAssign(target, _, ast.expr() as value):
                statements.append(Assignment(line, (_value(target),), _value(value)))
            case ast.AugAssign(target, operator, value) if type(operator) in _OPERATORS:
                updated = Operation(_OPERATORS[type(operator)], (_value(target), _value(value)))
                statements.append(Assignment(line, (_value(target),), updated, tag=None))
            case ast.Return(value):
                statements.append(Return(line, _value(value) if value else None))
            case ast.If(test, body, otherwise):
                branches = _statements(body), _statements(otherwise)
                statements.append(Branch(line, _value(test), *branches))
            case ast.For(target, items, body, []):
                statements.append(Loop(line, _value(items), _statements(body), _value(target)))
            case ast.While(test, body, []):
                statements.append(Loop(line, _value(test), _statements(body)))
            case ast.Expr(ast.Call() as call):
                statements.append(Assignment(line, (), _value(call)))
            case ast.Import() | ast.ImportFrom() | ast.Pass() | ast.Expr(ast.Constant(str())):
                pass
            case _:
                raise _unread(node)
    return statements


def _value(node: ast.expr) -> Expression:
    match node:
        case ast.Name(name):
            return Name(name)
        case ast.Constant(int(value)):
            return Number(int(value))
        case ast.BinOp(_, ast.BitXor() | ast.Add() as operator):
            terms = []
            while isinstance(node, ast.BinOp) and type(node.op) is type(operator):
                terms.append(node.right)
                node = node.left
            return Operation(_OPERATORS[type(operator)], (*map(_value, [node, *terms[::-1]]),))
        case ast.BinOp(left, operator, right) | ast.Compare(left, [operator], [right]) if (
            type(operator) in _OPERATORS
        ):
            return Operation(_OPERATORS[type(operator)], (_value(left), _value(right)))
        case ast.UnaryOp(ast.UAdd(), operand):
            return _value(operand)
        case ast.UnaryOp(unary, operand):
            return Operation(_OPERATORS[type(unary)], (_value(operand),))
        case ast.BoolOp(logical, [left, right]):
            return Operation(_OPERATORS[type(logical)], (_value(left), _value(right)))
        case ast.IfExp(test, chosen, otherwise):
            return Operation("?", (_value(test), _value(chosen), _value(otherwise)))
        case ast.List(items) | ast.Tuple(items):
            return Operation("list", (*map(_value, items),))
        case ast.ListComp(element, [loop]) | ast.GeneratorExp(element, [loop]) if not loop.ifs:
            return Comprehension(_value(element), _value(loop.target), _value(loop.iter))
        case ast.Subscript(base, ast.Slice(low, high, None)):
            ends = _value(low) if low else Number(0), _value(high) if high else _TO_THE_END
            return Slice(_value(base), *ends, "python")
        case ast.Subscript(base, place):
            return Index(_value(base), _value(place))
        case ast.Attribute(base, member):
            return Index(_value(base), member)
        case ast.Call(
            ast.Attribute(ast.Call(ast.Name("bin"), [word]), "count"), [ast.Constant("1")]
        ) | ast.Call(ast.Attribute(word, "bit_count"), []):
            return Call("popcount", (_value(word),))
        case ast.Call(ast.Attribute(items_so_far, "append"), [item], []):
            return Call("append", (_value(items_so_far), _value(item)))
        case ast.Call(ast.Name(name), arguments, []):
            return Call(name, (*map(_value, arguments),))
    raise _unread(node)
