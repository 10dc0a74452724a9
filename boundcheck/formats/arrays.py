"""Matrices from nested lists and NumPy arrays, and the limits on any matrix that a user brings."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from boundcheck.errors import InputError, require_integer
from boundcheck.formats.text import shown
from boundcheck.matrix import Matrix

# An entry costs a byte of the certificate. A one costs a gate of the first circuit, and far more.
MOST_ENTRIES, MOST_ONES = 1 << 25, 1 << 21
MOST_SIDE = 1 << 16


def require_shape(rows: int, columns: int) -> None:
    if rows < 1 or columns < 1:
        raise InputError("the matrix is empty")
    if max(rows, columns) > MOST_SIDE or rows * columns > MOST_ENTRIES:
        raise InputError(
            f"the matrix is at least {rows} x {columns}, past the limit of "
            f"{MOST_ENTRIES:,} entries and {MOST_SIDE:,} a side"
        )


def require_ones(matrix: Matrix) -> Matrix:
    if (ones := sum(map(int.bit_count, matrix.rows))) > MOST_ONES:
        raise InputError(f"the matrix has {ones:,} ones, past the limit of {MOST_ONES:,}")
    return matrix


def matrix_from_array(array: Any) -> Matrix:
    """Take a Matrix, any two-dimensional array, or a list of rows, each a list or a string."""
    if isinstance(array, Matrix):
        require_shape(array.outputs, array.inputs)
        return require_ones(array)
    if hasattr(array, "tocoo") and len(array.shape) == 2:  # SciPy's sparse matrices
        entries = array.tocoo(copy=True)
        entries.sum_duplicates()
        triplets = zip(entries.row.tolist(), entries.col.tolist(), entries.data.tolist())
        return require_ones(matrix_from_entries(array.shape[0], array.shape[1], triplets))
    if hasattr(array, "to_numpy"):  # a data frame
        array = array.to_numpy()
    if hasattr(array, "shape") and hasattr(array, "tolist"):
        if len(array.shape) != 2:
            raise InputError(f"a matrix has 2 dimensions; this array has {len(array.shape)}")
        require_shape(*array.shape)
        array = array.tolist()
    if not isinstance(array, Sequence) or isinstance(array, str | bytes):
        raise InputError(f"a matrix must be a list of rows or an array; got {type(array).__name__}")
    rows: list[str] = []
    for number, row in enumerate(array):
        entries = row.tolist() if hasattr(row, "tolist") else row
        if not isinstance(entries, Sequence):
            raise InputError(f"row {number} is not a list: a matrix has 2 dimensions")
        if rows and len(entries) != len(rows[0]):
            raise InputError(
                f"row {number} has {len(entries)} entries, but row 0 has {len(rows[0])}"
            )
        require_shape(len(array), len(entries))
        rows.append("".join(_digit(entry, number) for entry in entries))
    require_shape(len(rows), 1)
    return require_ones(Matrix.from_strings(rows))


def elements_from_array(array: Any, width: int) -> list[list[int]]:
    """Take a list of rows of numbers, each of at most `width` bits."""
    try:
        listed = array.tolist() if hasattr(array, "tolist") else array
        rows = [[require_integer("an entry", entry, 0) for entry in row] for row in listed]
    except TypeError:
        raise InputError("a matrix must be a list of rows of numbers, or an array") from None
    require_shape(len(rows) * width, len(rows[0]) * width if rows else 0)
    for number, row in enumerate(rows):
        if len(row) != len(rows[0]) or max(row) >> width:
            raise InputError(f"row {number} is not {len(rows[0])} elements of {width} bits")
    return rows


def matrix_from_entries(rows: int, columns: int, entries: Iterable[tuple[int, int, Any]]) -> Matrix:
    """Take the (row, column, value) of each entry that a sparse matrix stores."""
    require_shape(rows, columns)
    vectors, seen = [0] * rows, set()
    for row, column, value in entries:
        if not (0 <= row < rows and 0 <= column < columns) or (row, column) in seen:
            raise InputError(f"({row}, {column}) is outside the matrix, or is given twice")
        seen.add((row, column))
        vectors[row] |= int(_digit(value, row)) << column
    return Matrix(columns, tuple(vectors))


def _digit(entry: Any, row: int) -> str:
    try:
        return {0: "0", 1: "1", "0": "0", "1": "1"}[entry]
    except (KeyError, TypeError):
        raise InputError(f"row {row}: the entry {shown(str(entry))} is not 0 or 1") from None
