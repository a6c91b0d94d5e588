"""An SQLite file of computed minors, from which a later run can resume.

The format is in docs/formats.md.
"""

import json
import os
import sqlite3
import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager
from hashlib import sha256

from polyginv.arithmetic.fields.field import Field
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.arithmetic.matrices.polynomial_matrix import PolynomialMatrix
from polyginv.arithmetic.rings.ring import Poly
from polyginv.errors import ArgumentError, ParseError, shown
from polyginv.formats.writing import records

FORMAT, VERSION = "polyginv-minors", 1
_TERMS_PER_COMMIT = 5000  # of new minors: the most work that a killed run loses

Key = tuple[str, tuple[int, ...], tuple[int, ...]]  # the matrix's digest, rows and columns


def _digest(data: object) -> str:
    return sha256(json.dumps(data, separators=(",", ":")).encode()).hexdigest()


def _matrix_digest(matrix: PolynomialMatrix) -> str:
    entries = [records.encode_poly(f) for f in matrix.entries()]
    return _digest([matrix.shape, matrix.ring.radicals, entries])


def _fingerprint(matrix: FractionMatrix) -> str:
    """Return a digest of the entries and the variables' names, which ties a file to a matrix."""
    numerators, common = matrix.cleared()
    names = [symbol.name for symbol in sorted(matrix.field.symbols, key=lambda s: s.name)]
    return _digest([names, _matrix_digest(numerators), records.encode_poly(common)])


def _key_fields(key: Key) -> tuple[str, str, str]:
    digest, rows, columns = key
    return digest, ",".join(map(str, rows)), ",".join(map(str, columns))


def _checksum(key: Key, text: str) -> int:
    return zlib.crc32(";".join((*_key_fields(key), text)).encode())


class Store:
    """An open table of minors, which is read and written like a dictionary."""

    def __init__(self, connection: sqlite3.Connection, field: Field) -> None:
        self.connection = connection
        self.field = field
        self._uncommitted_terms = 0

    def digest(self, matrix: PolynomialMatrix) -> str:
        """Return the name under which the minors of this matrix are stored."""
        return _matrix_digest(matrix)

    def get(self, key: Key) -> Poly | None:
        """Return a stored minor, or None. Raise `ParseError` if its checksum is wrong."""
        query = "SELECT terms, checksum FROM minors WHERE matrix = ? AND rows = ? AND columns = ?"
        found = self.connection.execute(query, _key_fields(key)).fetchone()
        if found is None:
            return None
        terms, checksum = found
        if checksum != _checksum(key, str(terms)):
            raise ParseError(f"the stored minor of rows {key[1]} and columns {key[2]} is damaged")
        return records.decode_poly(self.field, json.loads(terms))

    def __setitem__(self, key: Key, minor: Poly) -> None:
        text = json.dumps(records.encode_poly(minor), separators=(",", ":"))
        row = (*_key_fields(key), text, _checksum(key, text))
        self.connection.execute("INSERT OR IGNORE INTO minors VALUES (?, ?, ?, ?, ?)", row)
        self._uncommitted_terms += max(len(minor), 1)
        if self._uncommitted_terms >= _TERMS_PER_COMMIT:
            self.connection.commit()
            self._uncommitted_terms = 0


def _prepare(connection: sqlite3.Connection, fingerprint: str, path: str) -> None:
    """Create the tables in an empty file, or check that the file belongs to this matrix."""
    connection.execute("BEGIN IMMEDIATE")
    tables = {name for (name,) in connection.execute("SELECT name FROM sqlite_master")}
    if not tables:
        connection.execute("CREATE TABLE about (format TEXT, version INTEGER, matrix TEXT)")
        connection.execute("INSERT INTO about VALUES (?, ?, ?)", (FORMAT, VERSION, fingerprint))
        connection.execute(
            "CREATE TABLE minors (matrix TEXT, rows TEXT, columns TEXT, terms TEXT, "
            "checksum INTEGER, PRIMARY KEY (matrix, rows, columns))"
        )
    about = None
    if not tables or "about" in tables:
        about = connection.execute("SELECT * FROM about").fetchone()
    connection.commit()
    if not about or len(about) < 3 or about[0] != FORMAT:
        raise ParseError(f"{path} is a database, but no table of minors; give another path")
    if about[1] != VERSION:
        raise ParseError(
            f"{path} has format version {about[1]}, and this release reads version {VERSION}"
        )
    if about[2] != fingerprint:
        raise ArgumentError(f"{path} holds the minors of another matrix; give another path")


@contextmanager
def open_store(
    path: str | os.PathLike[str], matrix: FractionMatrix, field: Field
) -> Iterator[Store]:
    """Open or create the table of a matrix, whose minors lie in `field`.

    What was stored is kept even if an exception interrupts the work. A file that holds anything
    else is refused and left as it is.
    """
    fingerprint = _fingerprint(matrix)
    if not isinstance(path, str | bytes | os.PathLike):
        raise ArgumentError(f"table must be the path of a file, not {shown(path)}")
    try:
        with closing(sqlite3.connect(path, timeout=30)) as connection:
            _prepare(connection, fingerprint, os.fspath(path))
            try:
                yield Store(connection, field)
            finally:
                connection.commit()
    except sqlite3.Error as error:
        raise ParseError(
            f"{os.fspath(path)} cannot be used as a table of minors: {error}"
        ) from error
