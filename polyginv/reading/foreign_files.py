"""Files of NumPy, MATLAB and Excel, read by the libraries that own them."""

import io
import json
import os
import subprocess
import sys
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from math import prod
from pathlib import Path

from ..errors import ParseError, PolyginvError, UnsupportedError, import_extra
from ..matrices.fraction_matrix import FractionMatrix
from ..rings.sizes import ENTRY_BYTES, check_memory, check_shape
from ..settings import current
from .cells import Cells, several_variables
from .delimited import PROSE, from_cells
from .objects import from_triples, read_matrix

_NPY, _ZIP = b"\x93NUMPY", b"PK\x03\x04"
_UNPACKED_COST = 20  # bytes of memory for each byte in an archive


@contextmanager
def _reading(what: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except PolyginvError:
        raise
    except Exception as error:  # these libraries have no one type for a damaged file
        raise ParseError(f"cannot read this {what} file: {str(error)[:200]}") from error


def _npy(data: bytes) -> FractionMatrix:
    from numpy.lib import format as npy

    with _reading("NumPy"):
        stream = io.BytesIO(data)
        first = npy.read_magic(stream) == (1, 0)
        shape, _, dtype = (npy.read_array_header_1_0 if first else npy.read_array_header_2_0)(
            stream
        )
        if dtype.hasobject:
            raise ParseError(
                "this array holds pickled objects, which are never loaded; "
                "save it as text with astype(str), or use polyginv.save"
            )
        if prod(shape) * dtype.itemsize > len(data):
            raise ParseError(f"the file is too short for an array of shape {shape}")
        array = npy.read_array(io.BytesIO(data), allow_pickle=False)
    return read_matrix(array)


def _matlab(data: bytes) -> FractionMatrix:
    if find_spec("scipy") is None:
        import_extra("scipy", "files")
    script, most = Path(__file__).with_name("scipy_child.py"), current().max_memory / ENTRY_BYTES
    done = subprocess.run(
        [sys.executable, "-P", str(script), str(most)],
        input=data,
        capture_output=True,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
        check=False,
    )
    found = {"error": "it is damaged"} if done.returncode else json.loads(done.stdout)
    if "names" in found:
        raise several_variables(found["names"])
    if "error" in found:
        raise ParseError(f"cannot read this MATLAB file: {found['error'][:200]}")
    return from_triples(found["triples"], found["shape"])


def _cell_text(value: object, formula: object) -> str:
    if value is None:  # a formula has no value until a spreadsheet has computed it
        return "" if formula is None else "#N/A"
    return str(value).upper() if isinstance(value, bool) else str(value).strip()


def _workbook(data: bytes, header: bool | None) -> FractionMatrix:
    openpyxl, sheets = import_extra("openpyxl", "files"), dict[str, Cells]()
    with _reading("Excel"):
        books = (
            openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=computed)
            for computed in (True, False)
        )
        for sheet, formulas in zip(*books, strict=True):
            sheet.reset_dimensions(), formulas.reset_dimensions()
            rows = []
            for pair in zip(sheet.values, formulas.values, strict=True):
                if any(cells := list(map(_cell_text, *pair))):
                    rows.append(cells[: max(j for j, cell in enumerate(cells) if cell) + 1])
                    check_shape(len(rows), len(cells))
            if not all(len(row) == 1 and PROSE.search(row[0]) for row in rows):
                sheets[sheet.title] = rows
    if len(sheets) != 1:
        raise several_variables(sheets)
    (rows,) = sheets.values()
    margin = min(next(j for j, cell in enumerate(row) if cell) for row in rows)
    return from_cells([row[margin:] for row in rows], header)


def _archive(data: bytes, header: bool | None) -> FractionMatrix:
    with _reading("ZIP"), zipfile.ZipFile(io.BytesIO(data)) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
        check_memory(unpacked * _UNPACKED_COST, "the unpacked file", "make it smaller")
        names = archive.namelist()
        arrays = [archive.read(name) for name in names if name.endswith(".npy")]
    if "xl/workbook.xml" in names:
        return _workbook(data, header)
    if not arrays:
        raise ParseError(
            "this archive is neither .xlsx nor .npz; export a spreadsheet as one, or as CSV"
        )
    if len(arrays) > 1:
        raise several_variables(name.removesuffix(".npy") for name in names)
    return _npy(arrays[0])


def read_foreign(data: bytes, header: bool | None) -> FractionMatrix | None:
    """None if the file is in none of these formats."""
    if data.startswith(_NPY):
        return _npy(data)
    if data.startswith(_ZIP):
        return _archive(data, header)
    if data.startswith(b"MATLAB 7.3"):
        raise UnsupportedError("a MAT file of version 7.3 is not read; save it with -v7")
    if data.startswith((b"MATLAB 5.0", b"Octave-1")) or data[124:128] in (b"\0\1IM", b"\1\0MI"):
        return _matlab(data)
    return None
