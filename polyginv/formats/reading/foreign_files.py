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
from typing import Any

from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.arithmetic.rings.sizes import ENTRY_BYTES, check_memory, check_shape
from polyginv.errors import ParseError, PolyginvError, UnsupportedError, import_extra
from polyginv.formats.reading.cells import Cells
from polyginv.formats.reading.delimited import PROSE, from_cells
from polyginv.formats.reading.named_values import chosen_name, require_no_name
from polyginv.formats.reading.objects import from_triples, read_matrix
from polyginv.settings import current

_NPY_MAGIC = b"\x93NUMPY"
_ZIP_MAGIC = b"PK\x03\x04"
_MEMORY_PER_UNPACKED_BYTE = 20


@contextmanager
def _reading(what: str) -> Iterator[None]:
    """Silence another library's warnings in this block, and turn its errors into `ParseError`."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except PolyginvError:
        raise
    except Exception as error:  # these libraries have no one type for a damaged file
        raise ParseError(f"cannot read this {what} file: {str(error)[:200]}") from error


def _read_npy(data: bytes) -> FractionMatrix:
    from numpy.lib import format as npy

    with _reading("NumPy"):
        stream = io.BytesIO(data)
        if npy.read_magic(stream) == (1, 0):
            shape, _, dtype = npy.read_array_header_1_0(stream)
        else:
            shape, _, dtype = npy.read_array_header_2_0(stream)
        if dtype.hasobject:
            raise ParseError(
                "this array holds pickled objects, which are never loaded; "
                "save it as text with astype(str), or use polyginv.save"
            )
        if prod(shape) * dtype.itemsize > len(data):
            raise ParseError(f"the file is too short for an array of shape {shape}")
        array = npy.read_array(io.BytesIO(data), allow_pickle=False)
    return read_matrix(array)


def _read_matlab(data: bytes, name: str | None) -> FractionMatrix:
    """Read a MAT file with SciPy, in a process of its own, since a damaged file may crash it."""
    if find_spec("scipy") is None:
        import_extra("scipy", "files")
    script = Path(__file__).with_name("scipy_child.py")
    max_entries = current().max_memory / ENTRY_BYTES
    wanted = [] if name is None else [name]
    done = subprocess.run(
        [sys.executable, "-P", str(script), str(max_entries), *wanted],
        input=data,
        capture_output=True,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
        check=False,
    )
    if done.returncode:
        raise ParseError("cannot read this MATLAB file: it is damaged")
    found = json.loads(done.stdout)
    if "names" in found:
        repeated = chosen_name(found["names"], name)
        raise ParseError(f"this MATLAB file holds {repeated} more than once")
    if "too_many" in found:
        check_shape(found["too_many"], 1)  # raises `LimitError`
    if "error" in found:
        raise ParseError(f"cannot read this MATLAB file: {found['error'][:200]}")
    return from_triples(found["triples"], found["shape"])


def _cell_text(value: object, formula: object) -> str:
    if value is None:  # a formula has no value until a spreadsheet has computed it
        return "" if formula is None else "#N/A"
    return str(value).upper() if isinstance(value, bool) else str(value).strip()


def _sheet_cells(values: Any, formulas: Any) -> Cells:
    """Return the nonempty rows of a sheet that is opened twice: for values and for formulas."""
    values.reset_dimensions()
    formulas.reset_dimensions()
    rows = []
    for pair in zip(values.values, formulas.values, strict=True):
        cells = list(map(_cell_text, *pair))
        if any(cells):
            last = max(j for j, cell in enumerate(cells) if cell)
            rows.append(cells[: last + 1])
            check_shape(len(rows), len(cells))
    return rows


def _read_workbook(data: bytes, header: bool | None, name: str | None) -> FractionMatrix:
    """Read one sheet of an Excel file. Sheets that hold only prose do not count."""
    openpyxl = import_extra("openpyxl", "files")
    sheets: dict[str, Cells] = {}
    with _reading("Excel"):
        books = [
            openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=computed)
            for computed in (True, False)
        ]
        titles = books[0].sheetnames
        for sheet, formulas in zip(*books, strict=True):
            if name in titles and sheet.title != name:
                continue
            rows = _sheet_cells(sheet, formulas)
            if not all(len(row) == 1 and PROSE.search(row[0]) for row in rows):
                sheets[sheet.title] = rows
    if name in titles and not sheets:
        raise ParseError(f"the sheet {name} holds no matrix")
    rows = sheets[chosen_name(sheets, name)]
    margin = min(next(j for j, cell in enumerate(row) if cell) for row in rows)
    return from_cells([row[margin:] for row in rows], header)


def _read_archive(data: bytes, header: bool | None, name: str | None) -> FractionMatrix:
    """Read an .xlsx or .npz file, if it fits in memory when unpacked."""
    with _reading("ZIP"), zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = archive.infolist()
        is_workbook = "xl/workbook.xml" in archive.namelist()
        arrays = {x.filename[:-4]: x for x in members if x.filename.endswith(".npy")}
        if not is_workbook and not arrays:
            raise ParseError(
                "this archive is neither .xlsx nor .npz; export a spreadsheet as one, or as CSV"
            )
        wanted = members if is_workbook else [arrays[chosen_name(arrays, name)]]
        unpacked = sum(member.file_size for member in wanted)
        check_memory(unpacked * _MEMORY_PER_UNPACKED_BYTE, "the unpacked file", "make it smaller")
        array = b"" if is_workbook else archive.read(wanted[0])
    return _read_workbook(data, header, name) if is_workbook else _read_npy(array)


def read_binary_file(data: bytes, header: bool | None, name: str | None) -> FractionMatrix | None:
    """Return the matrix in a NumPy, MATLAB or Excel file, or None for any other format.

    `name` is that of a variable, an array or a sheet.
    """
    if data.startswith(_NPY_MAGIC):
        require_no_name(name)
        return _read_npy(data)
    if data.startswith(_ZIP_MAGIC):
        return _read_archive(data, header, name)
    if data.startswith(b"MATLAB 7.3"):
        raise UnsupportedError("a MAT file of version 7.3 is not read; save it with -v7")
    if data.startswith((b"MATLAB 5.0", b"Octave-1")) or data[124:128] in (b"\0\1IM", b"\1\0MI"):
        return _read_matlab(data, name)
    return None
