"""A script that reads a MATLAB file with SciPy, and prints it as JSON.

SciPy's compiled readers can crash on a damaged file, so they get a process of their own. The
arguments are the most entries allowed and perhaps a variable's name. The file is on standard input.
"""

import io
import json
import sys
from importlib import import_module
from math import prod
from typing import Any

_NUMERIC = ("double", "single", "logical", "sparse", "int", "uint")


def _text(value: Any) -> str:
    if value.dtype.kind == "c":
        return f"({value.real!s})+({value.imag!s})*I"
    return str(int(value) if value.dtype.kind == "b" else value)


def _triples(matrix: Any) -> list[tuple[int, int, str]]:
    """Return (row, column, text) for the nonzero or stored entries."""
    if hasattr(matrix, "tocoo"):
        if hasattr(matrix, "check_format"):
            matrix.check_format(full_check=True)
        sparse = matrix.tocoo()
        found = zip(sparse.row, sparse.col, sparse.data, strict=True)
    else:
        found = zip(*matrix.nonzero(), matrix[matrix.nonzero()], strict=True)
    return [(int(i), int(j), _text(value)) for i, j, value in found]


def contents(data: bytes, max_entries: float, wanted: list[str]) -> dict[str, Any]:
    """Return the shape and the triples of the wanted variable, or of the only one.

    If there is not just one, return the "names" of all; if it is no matrix, an "error"; and if it
    has more than `max_entries` entries, their number as "too_many".
    """
    scipy_io = import_module("scipy.io")
    variables = scipy_io.whosmat(io.BytesIO(data))
    chosen = [variable for variable in variables if not wanted or variable[0] in wanted]
    if len(chosen) != 1:
        return {"names": [name for name, _, _ in variables]}
    name, shape, kind = chosen[0]
    if not kind.startswith(_NUMERIC) or len(shape) != 2:
        return {"error": f"{name}, a {kind} of shape {shape}, is no numeric matrix"}
    if not prod(shape):
        return {"shape": list(map(int, shape)), "triples": []}
    if kind != "sparse" and prod(shape) > max_entries:
        return {"too_many": int(prod(shape))}
    matrix = scipy_io.loadmat(io.BytesIO(data), variable_names=[name])[name]
    if matrix.size > max_entries:  # the size of a sparse matrix counts its stored entries
        return {"too_many": int(matrix.size)}
    return {"shape": list(map(int, matrix.shape)), "triples": _triples(matrix)}


if __name__ == "__main__":
    try:
        found = contents(sys.stdin.buffer.read(), float(sys.argv[1]), sys.argv[2:])
    except Exception as error:  # SciPy has no one type for a damaged file
        found = {"error": f"SciPy says: {error}"}
    json.dump(found, sys.stdout)
