"""A table of minors in SQLite, which a later run takes up. The format is in docs/formats.md."""

import json
import os
import sqlite3
import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager
from hashlib import sha256
from time import monotonic

from polyginv.arithmetic.fields.field import Field
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.arithmetic.matrices.polynomial_matrix import PolynomialMatrix
from polyginv.arithmetic.rings.ring import Poly
from polyginv.errors import ArgumentError, ParseError, shown
from polyginv.formats.writing import records

FORMAT, VERSION = "polyginv-minors", 1
_COMMIT_SECONDS = 0.1

Key = tuple[str, tuple[int, ...], tuple[int, ...]]  # the matrix's digest, rows and columns


def _digest(data: object) -> str:
    return sha256(json.dumps(data, separators=(",", ":")).encode()).hexdigest()


def matrix_digest(matrix: PolynomialMatrix) -> str:
    entries = [records.encode_poly(f) for f in matrix.entries()]
    return _digest([matrix.shape, matrix.ring.radicals, entries])


def identity(matrix: FractionMatrix) -> str:
    """Of a matrix: its entries, and the names of its variables."""
    numerators, common = matrix.cleared()
    names = [symbol.name for symbol in sorted(matrix.field.symbols, key=lambda s: s.name)]
    return _digest([names, matrix_digest(numerators), records.encode_poly(common)])


def _columns(key: Key) -> tuple[str, str, str]:
    return key[0], ",".join(map(str, key[1])), ",".join(map(str, key[2]))


def _checksum(key: Key, text: str) -> int:
    return zlib.crc32(";".join((*_columns(key), text)).encode())


class Store:
    def __init__(self, connection: sqlite3.Connection, field: Field) -> None:
        self.connection, self.field, self.committed = connection, field, monotonic()

    def get(self, key: Key) -> Poly | None:
        query = "SELECT terms, checksum FROM minors WHERE matrix = ? AND rows = ? AND columns = ?"
        found = self.connection.execute(query, _columns(key)).fetchone()
        if found is None:
            return None
        if found[1] != _checksum(key, str(found[0])):
            raise ParseError(f"the stored minor of rows {key[1]} and columns {key[2]} is damaged")
        return records.decode_poly(self.field, json.loads(found[0]))

    def __setitem__(self, key: Key, minor: Poly) -> None:
        text = json.dumps(records.encode_poly(minor), separators=(",", ":"))
        row = (*_columns(key), text, _checksum(key, text))
        self.connection.execute("INSERT OR IGNORE INTO minors VALUES (?, ?, ?, ?, ?)", row)
        if monotonic() > self.committed + _COMMIT_SECONDS:
            self.connection.commit()
            self.committed = monotonic()


def _prepare(connection: sqlite3.Connection, matrix: str, path: str) -> None:
    connection.execute("BEGIN IMMEDIATE")
    tables = {name for (name,) in connection.execute("SELECT name FROM sqlite_master")}
    if not tables:
        connection.execute("CREATE TABLE about (format TEXT, version INTEGER, matrix TEXT)")
        connection.execute("INSERT INTO about VALUES (?, ?, ?)", (FORMAT, VERSION, matrix))
        connection.execute(
            "CREATE TABLE minors (matrix TEXT, rows TEXT, columns TEXT, terms TEXT, "
            "checksum INTEGER, PRIMARY KEY (matrix, rows, columns))"
        )
    about = (
        connection.execute("SELECT * FROM about").fetchone()
        if not tables or "about" in tables
        else None
    )
    connection.commit()
    if not about or len(about) < 3 or about[0] != FORMAT:
        raise ParseError(f"{path} is a database, but no table of minors; give another path")
    if about[1] != VERSION:
        raise ParseError(
            f"{path} has format version {about[1]}, and this release reads version {VERSION}"
        )
    if about[2] != matrix:
        raise ArgumentError(f"{path} holds the minors of another matrix; give another path")


@contextmanager
def open_store(path: str | os.PathLike[str], matrix: str, field: Field) -> Iterator[Store]:
    """What is stored is kept when the work is interrupted. `matrix` is an `identity`."""
    if not isinstance(path, str | bytes | os.PathLike):
        raise ArgumentError(f"table must be the path of a file, not {shown(path)}")
    try:
        with closing(sqlite3.connect(path, timeout=30)) as connection:
            _prepare(connection, matrix, os.fspath(path))
            try:
                yield Store(connection, field)
            finally:
                connection.commit()
    except sqlite3.Error as error:
        raise ParseError(
            f"{os.fspath(path)} cannot be used as a table of minors: {error}"
        ) from error
