"""The bound on wide gates that every question starts from."""

from boundcheck.checker.rules.wide_counting import WideCounting
from boundcheck.checker.step import Argument
from boundcheck.matrix import Matrix
from boundcheck.matrix.reduction import unreduced


def counted_wide(matrix: Matrix) -> Argument:
    return Argument.of(unreduced(matrix), WideCounting())
