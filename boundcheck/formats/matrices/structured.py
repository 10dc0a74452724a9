"""JSON objects, and the binary files of NumPy and SciPy."""

from __future__ import annotations

import io
import json
import math
import re
import warnings
import zipfile
from typing import Any

from boundcheck.errors import InputError
from boundcheck.formats.arrays import matrix_from_array, matrix_from_entries, require_shape
from boundcheck.formats.text import MOST_FILE_BYTES
from boundcheck.matrix import Matrix
from boundcheck.subject import Subject

NPY_MAGIC = b"\x93NUMPY"
ZIP_MAGIC = b"PK\x03\x04"
_OTHER_LISTS = ("input_names", "output_names", "inverted", "shape")
_ROW_COUNTS = ("rows", "nrows", "num_rows", "outputs")
_COLUMN_COUNTS = ("columns", "cols", "ncols", "num_cols", "inputs")


def is_json_object(text: str) -> bool:
    return bool(re.match(r'\s*\{\s*"', _without_comment_lines(text[:100_000])))


def _without_comment_lines(text: str) -> str:
    return re.sub(r"(?m)^[ \t]*(?:#|//).*", "", text)


def load_json(text: str) -> dict[str, Any]:
    try:
        return dict(json.loads(_without_comment_lines(text), object_pairs_hook=_without_repeats))
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}: not valid JSON: {error.msg}") from None
    except InputError:
        raise
    except (ValueError, RecursionError):
        raise InputError("the JSON is nested too deeply, or holds a number too long") from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(dict(pairs)) < len(pairs):
        raise InputError("a JSON key is given twice, which is ambiguous")
    return dict(pairs)


def read_json(text: str) -> Subject:
    """The rows are under "matrix", or else are the only list in the object."""
    fields = load_json(text)
    stated = fields.get("interface") if isinstance(fields.get("interface"), dict) else fields
    lists = [v for key, v in fields.items() if isinstance(v, list) and key not in _OTHER_LISTS]
    if "matrix" not in fields and len(lists) != 1:
        raise InputError(f'the JSON holds {len(lists)} lists; put one matrix under "matrix"')
    matrix = matrix_from_array(fields["matrix"] if "matrix" in fields else lists[0])
    shape = [matrix.outputs, matrix.inputs]
    sizes = dict.fromkeys(_ROW_COUNTS, shape[0]) | dict.fromkeys(_COLUMN_COUNTS, shape[1])
    for key, actual in (*sizes.items(), ("shape", shape)):
        if type(fields.get(key)) is type(actual) and fields[key] != actual:
            raise InputError(
                f'"{key}" says {fields[key]}, but the matrix is {shape[0]} x {shape[1]}'
            )
    names = [(stated or {}).get(key) or [] for key in _OTHER_LISTS[:3]]
    if not all(isinstance(one, list) for one in names):
        raise InputError('"input_names", "output_names" and "inverted" must be lists')
    return Subject(matrix).named(*names)


def read_npy(content: bytes) -> Matrix:
    array = _load_array(content)
    if array.ndim != 2 or array.dtype.kind not in "biuf":
        raise InputError(
            f"expected 2 dimensions of numbers; got {array.ndim} of {array.dtype.name}"
        )
    return matrix_from_array(array)


def _load_array(content: bytes) -> Any:
    from numpy.lib import format as npy

    file = io.BytesIO(content)
    try:
        with warnings.catch_warnings(action="ignore"):
            # The header comes first, so that a huge shape is refused before memory is spent.
            old = npy.read_magic(file) == (1, 0)
            shape, _, kind = (npy.read_array_header_1_0 if old else npy.read_array_header_2_0)(file)
            if kind.hasobject:
                raise InputError("expected an array of numbers; got Python objects")
            if len(shape) == 2:
                require_shape(*shape)
            if math.prod(shape) * kind.itemsize > len(content):
                raise EOFError
            file.seek(0)
            array = npy.read_array(file, allow_pickle=False)
    except InputError:
        raise
    except Exception:  # NumPy parses the header as Python, which fails in many ways
        raise InputError("the .npy file is damaged or cut short") from None
    if file.read(1):
        raise InputError("more data follows the first array; give one matrix per file")
    return array


def read_npz(content: bytes) -> Matrix:
    """One array from numpy.savez, or a sparse matrix from scipy.sparse.save_npz."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            members = archive.infolist()
            if not members or not all(member.filename.endswith(".npy") for member in members):
                raise InputError(
                    "it is not a text file; save a spreadsheet as CSV, and unpack an archive"
                )
            if sum(member.file_size for member in members) > MOST_FILE_BYTES:
                raise InputError(
                    f"it unpacks to more than the limit of {MOST_FILE_BYTES >> 20} MiB"
                )
            files = {member.filename[:-4]: archive.read(member) for member in members}
    except InputError:
        raise
    except Exception:  # each method of compression has its own errors
        raise InputError("the .npz file is damaged or cut short") from None
    if len(files) == 1:
        return read_npy(*files.values())
    if not {"format", "shape", "data"} <= files.keys():
        raise InputError(f"the .npz file holds {len(files)} arrays; give one matrix per file")
    try:
        return _sparse({name: _load_array(packed).tolist() for name, packed in files.items()})
    except InputError:
        raise
    except (KeyError, TypeError, ValueError, IndexError):
        raise InputError("the .npz file is damaged, or is not in CSR, CSC or COO format") from None


def _sparse(arrays: dict[str, Any]) -> Matrix:
    kind, (rows, columns) = arrays["format"], arrays["shape"]
    kind = kind.decode() if isinstance(kind, bytes) else kind
    if kind == "coo":
        places = arrays["coords"] if "coords" in arrays else (arrays["row"], arrays["col"])
    else:
        starts = arrays["indptr"]
        count = {"csr": rows, "csc": columns}[kind]
        if (
            len(starts) != count + 1
            or starts != sorted(starts)
            or starts[0]
            or starts[-1] != len(arrays["data"])
        ):
            raise ValueError
        owners = [one for one in range(count) for _ in range(starts[one], starts[one + 1])]
        places = (owners, arrays["indices"])[:: 1 if kind == "csr" else -1]
    return matrix_from_entries(rows, columns, zip(*places, arrays["data"], strict=True))
