"""A whole matrix in one string, as Python, NumPy, MATLAB, Mathematica or Maple print it."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from itertools import pairwise

from flint import fmpz

from ..algebra.ratio import number
from ..algebra.table import Table, check_shape
from ..errors import ParseError, ShapeError, located
from .expression import OPERAND_STARTS, Parser
from .tokens import CLOSERS, Token, decimal_value, syntax_error, tokenize
from .tree import Node, tabulate

Tokens = list[Token]

_WRAPPERS = frozenset(
    {"Matrix", "ImmutableMatrix", "ImmutableDenseMatrix", "MutableDenseMatrix", "SparseMatrix"}
    | {"matrix", "array", "sym", "MatrixForm"}
)
_OPERAND_ENDS = ("number", "name", "quoted", "superscript", ")", "]", "'", '"')
_ABRIDGED = re.compile(r"^[ \t]*(?:\.\.\.,?[ \t]*$|Columns? [0-9]+\b)", re.M)  # by NumPy, or MATLAB
_OPERATORS = ("+", "-", "*", "/", "^")


def _outer(tokens: Tokens) -> Iterator[int]:
    """The positions that lie outside all brackets, the brackets themselves included."""
    depth = 0
    for k, token in enumerate(tokens):
        depth -= token.kind in (")", "]", "}")
        if not depth:
            yield k
        depth += token.kind in CLOSERS


def _split(tokens: Tokens, kinds: Collection[str]) -> list[Tokens]:
    cuts = [k for k in _outer(tokens) if tokens[k].kind in kinds]
    return [tokens[a + 1 : b] for a, b in pairwise([-1, *cuts, len(tokens)])]


def _has(tokens: Tokens, kind: str) -> bool:
    return any(tokens[k].kind == kind for k in _outer(tokens))


def _solid(tokens: Tokens) -> Tokens:
    return [token for token in tokens if token.kind != "\n"]


def _is_group(tokens: Tokens, openers: str) -> bool:
    return len(tokens) > 1 and tokens[0].kind in tuple(openers) and len(list(_outer(tokens))) == 2


def _trim(tokens: Tokens, kinds: Collection[str]) -> Tokens:
    kept = [k for k, token in enumerate(tokens) if token.kind not in kinds]
    return tokens[kept[0] : kept[-1] + 1] if kept else []


def _gaps(row: Tokens) -> list[int]:
    """Where MATLAB would begin a new entry at a blank."""
    outer, gaps, quoted = set(_outer(row)), [], False
    for k, token in enumerate(row):
        if k in outer and k and not quoted and token.spaced and row[k - 1].kind in _OPERAND_ENDS:
            sign = token.kind in ("+", "-") and k + 1 < len(row) and not row[k + 1].spaced
            gaps += [k] * (sign or token.kind in (*OPERAND_STARTS, "'", '"'))
        quoted ^= token.kind in ("'", '"')
    return gaps


class _Reader:
    def __init__(self, source: str) -> None:
        self.source, self.mathematica = source, False
        self.parsed: dict[tuple[object, ...], Node] = {}

    def error(self, token: Token, problem: str) -> ParseError:
        return syntax_error(self.source, token.start, problem)

    def statement(self, tokens: Tokens) -> Table:
        """Drop `syms x y`, `A =`, a closing semicolon and `// MatrixForm`."""
        tokens = _trim(tokens, ("\n", ";", ":"))
        while len(tokens) > 1 and tokens[0].text == "syms" and tokens[1].kind == "name":
            ends = [k for k, token in enumerate(tokens) if token.kind in ("\n", ";")]
            tokens = _trim(tokens[min(ends, default=len(tokens)) :], ("\n", ";"))
        *names, tokens = _split(tokens, ["="])
        if len(names) > 1 or any(_has(name, kind) for name in names for kind in ",;\n"):
            raise ParseError("the text holds several statements; give one matrix")
        if [token.text for token in tokens[-3:]] == ["/", "/", "MatrixForm"]:
            tokens = tokens[:-3]
        tokens = _trim(tokens, ("\n", ";"))
        if not tokens:
            raise ParseError("the text holds no matrix; an empty one is written []")
        if [token.kind for token in tokens[:3]] == ["number", "*", "\n"] and tokens[3:]:
            factor = number(decimal_value(tokens[0].text))  # MATLAB prints a common one first
            return self.matrix(_trim(tokens[3:], ["\n"])) * factor
        return self.matrix(tokens)

    def matrix(self, tokens: Tokens, column: bool = False) -> Table:
        if [token.kind for token in tokens[:2]] == ["name", "."] and _is_group(tokens[3:], "("):
            tokens = tokens[2:] if tokens[2].text in (*_WRAPPERS, "zeros") else tokens  # np.array
        head = tokens[0].text
        if head in (*_WRAPPERS, "zeros", "ConstantArray") and _is_group(tokens[1:], "(["):
            arguments = [_trim(part, ["\n"]) for part in _split(tokens[2:-1], [","])]
            kept = [a for a in arguments if a and a[0].text not in ("dtype", "datatype")]
            return self.call(tokens[0], kept)
        if tokens[0].kind in ("[", "{") and tokens[-1].kind == "'":
            raise self.error(tokens[-1], "a transpose is not read; apply .T or adjoint() after")
        if not _is_group(tokens, "[{"):
            return self.rows(tokens, False)
        self.mathematica = head == "{"
        return self.rows(_trim(tokens[1:-1], ["\n"]), column or self.mathematica)

    def count(self, tokens: Tokens) -> int:
        if len(tokens) != 1 or tokens[0].kind != "number" or not tokens[0].text.isdigit():
            raise self.error(tokens[0], "expected a number of rows or columns")
        return int(fmpz(tokens[0].text))

    def call(self, head: Token, arguments: list[Tokens]) -> Table:
        texts = ["".join(token.text for token in argument) for argument in arguments]
        if head.text == "ConstantArray":
            zero = len(texts) == 2 and texts[0] == "0" and _is_group(arguments[1], "{")
            arguments = list(filter(None, _split(arguments[1][1:-1], [","]))) if zero else []
        elif len(arguments) == 1 and head.text in _WRAPPERS:
            return self.matrix(arguments[0], head.text != "sym")
        if len(arguments) not in ((2, 3) if head.text in _WRAPPERS else (2,)):
            raise self.error(head, f"cannot read these arguments of {head.text}")
        height, width = map(self.count, arguments[:2])
        if len(arguments) == 2 or (texts[2] == "[]" and not height * width):
            return Table.zeros(height, width)
        if _is_group(arguments[2], "{"):
            return self.listed(height, width, arguments[2][1:-1])
        table = self.matrix(arguments[2])
        entries = list(table.entries())
        if table.shape not in ((height, width), (1, height * width)):
            raise ShapeError(
                f"the {len(entries)} entries do not fit the shape given to {head.text}"
            )
        check_shape(height, width)
        return table.with_rows([entries[i * width : (i + 1) * width] for i in range(height)], width)

    def listed(self, height: int, width: int, tokens: Tokens) -> Table:
        """Maple's {(1, 1) = x, ...}."""
        check_shape(height, width)
        rows: list[list[Tokens]] = [
            [[Token("number", "0", 0, False)]] * width for _ in range(height)
        ]
        for item in filter(None, _split(_solid(tokens), [","])):
            if [token.kind for token in item[:6]] != ["(", "number", ",", "number", ")", "="]:
                raise self.error(item[0], "expected (row, column) = entry")
            i, j = self.count(item[1:2]), self.count(item[3:4])
            if not (0 < i <= height and 0 < j <= width):
                raise self.error(item[0], "the position lies outside the matrix")
            rows[i - 1][j - 1] = item[6:]
        return self.table(rows, width)

    def rows(self, tokens: Tokens, column: bool) -> Table:
        if not tokens:
            return Table.zeros(0, 0)
        if tokens[0].kind in ("[", "{"):
            return self.nested(_solid(tokens))
        semicolons = _has(tokens, ";")
        if column and not semicolons and (_has(tokens, ",") or self.mathematica):
            return self.table([[cell] for cell in self.commas(_solid(tokens), False)])
        kept, outer = [], set(_outer(tokens))
        for k, (before, token) in enumerate(pairwise([tokens[0], *tokens])):
            continued = token.kind == "\n" and before.kind in (*_OPERATORS, ",")
            if continued and before.kind == "," and not semicolons and k in outer:
                raise self.error(before, "it is ambiguous whether a row ends here; end rows with ;")
            kept += [token] * (not continued)
        lines = [_solid(line) for line in _split(kept, [";", "\n"]) if line]
        if any(_has(line, ",") for line in lines):
            return self.table([self.commas(line, True) for line in lines])
        return self.table(self.blanks(lines))

    def nested(self, tokens: Tokens) -> Table:
        """Rows in brackets of their own."""
        outer = list(_outer(tokens))
        for k in outer:
            if tokens[k].kind not in ("[", "]", "{", "}", ",", ";"):
                raise self.error(tokens[k], f"expected a row in brackets, not {tokens[k].text!r}")
        lines = [tokens[a + 1 : b] for a, b in pairwise(outer) if tokens[a].kind in CLOSERS]
        if self.mathematica or _has(tokens, ",") or any(_has(line, ",") for line in lines):
            return self.table([self.commas(line, False) for line in lines])
        return self.table(self.blanks(lines))

    def commas(self, line: Tokens, matlab: bool) -> list[Tokens]:
        cells = _split(line, [","])
        for cell in cells if matlab else ():
            for k in _gaps(cell):
                if cell[k].kind in ("+", "-") or "number" not in (cell[k - 1].kind, cell[k].kind):
                    raise self.error(
                        cell[k],
                        "a blank is ambiguous here; write a comma or an operator, "
                        "with even spacing",
                    )
        return cells if cells[-1] else cells[:-1]

    def blanks(self, lines: list[Tokens]) -> list[list[Tokens]]:
        gaps = [_gaps(line) for line in lines]
        pairs = [(line[k - 1], line[k]) for line, ks in zip(lines, gaps, strict=True) for k in ks]
        if pairs and all(
            a.kind == "number" and a.text not in ("0", "1") and b.kind in ("name", "(")
            for a, b in pairs
        ):
            raise self.error(pairs[0][1], "a blank is ambiguous here; write * or a comma")
        return [
            [line[a:b] for a, b in pairwise([0, *ks, len(line)]) if line]
            for line, ks in zip(lines, gaps, strict=True)
        ]

    def table(self, rows: list[list[Tokens]], width: int | None = None) -> Table:
        return tabulate(
            [[self.entry(i, j, cell) for j, cell in enumerate(row)] for i, row in enumerate(rows)],
            width,
        )

    def entry(self, i: int, j: int, cell: Tokens) -> Node:
        key = tuple((token.kind, token.text, token.spaced) for token in cell)
        if key not in self.parsed:
            with located(f"entry ({i}, {j})"):
                if not cell:
                    raise ParseError("it is empty")
                end = cell[-1].start + len(cell[-1].text)
                self.parsed[key] = Parser(self.source, cell, end, self.mathematica).parse()
        return self.parsed[key]


def parse_matrix(text: str) -> Table:
    source = text.replace("\r\n", "\n").replace("\r", "\n")
    if found := _ABRIDGED.search(source):
        raise syntax_error(
            source, found.end(), "the matrix is printed in part, or in pieces; print it whole"
        )
    return _Reader(source).statement(tokenize(source, comments=True))
