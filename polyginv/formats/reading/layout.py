"""The rows and entries of a matrix in text, in the notations of other systems.

These are MATLAB's [a, b; c, d], nested lists in square or curly brackets, Maple's <a, b | c, d>,
and constructors such as Matrix(...). `expression` parses each entry.
"""

from __future__ import annotations

import re
from collections.abc import Collection
from itertools import pairwise
from math import prod

from flint import fmpz

from polyginv.arithmetic.fields.fraction import Fraction, number
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.arithmetic.rings.sizes import check_shape
from polyginv.errors import ParseError, ShapeError, located, warn
from polyginv.formats.reading.decimals import decimal_value
from polyginv.formats.reading.declarations import NUMBER_RINGS
from polyginv.formats.reading.dialects import common_syntax
from polyginv.formats.reading.expression import OPERAND_STARTS, EntryParser, scalar_factor
from polyginv.formats.reading.function_names import check_words_before, has_matrix
from polyginv.formats.reading.imaginary_unit import LONE_LETTER, warn_of_imaginary_unit
from polyginv.formats.reading.latex import is_latex, parse_latex_entry
from polyginv.formats.reading.named_values import Scope
from polyginv.formats.reading.tokens import (
    CLOSERS,
    Token,
    Tokens,
    has_outside,
    is_group,
    on_one_line,
    outer_positions,
    split_at,
    syntax_error,
    text_of,
    tokenize,
    trim,
)
from polyginv.formats.reading.tree import TreeNode, evaluate, evaluate_rows

_CONSTRUCTORS = frozenset(
    {"Matrix", "ImmutableMatrix", "ImmutableDenseMatrix", "MutableDenseMatrix", "SparseMatrix"}
    | {"matrix", "array", "sym", "MatrixForm", "Vector", "vector", "mutableMatrix"}
)
_TRANSPOSES = ("transpose", "Transpose")
_OPERAND_ENDS = ("number", "name", "quoted", "superscript", ")", "]", "'", '"')
_OPERATORS = ("+", "-", "*", "/", "^")

# An entry that needs no rewriting, and so skips `common_syntax`.
_IN_NO_DIALECT = re.compile(r"(?:[^\\{%/.m]|/(?!/)|\.[0-9]*+(?![dD])|(?<![0-9]i)m)*+")

_HARMLESS_OPTIONS = re.compile(
    r"(?:dtype|datatype|storage|order|readonly|sparse)\b.*|shape=\[(?:rectangular)?\]"
)
_SAGE_RINGS = re.compile(rf"(?:{'|'.join(NUMBER_RINGS)})(?:\[.*\])?")


def _entry_starts(row: Tokens) -> list[int]:
    """Return the positions at which MATLAB would begin a new entry after a blank."""
    outer = set(outer_positions(row))
    starts = []
    quoted = False
    for k, token in enumerate(row):
        if k in outer and k and not quoted and token.spaced and row[k - 1].kind in _OPERAND_ENDS:
            is_sign = token.kind in ("+", "-") and k + 1 < len(row) and not row[k + 1].spaced
            if is_sign or token.kind in (*OPERAND_STARTS, "'", '"'):
                starts.append(k)
        quoted ^= token.kind in ("'", '"')
    return starts


def has_rows(value: Tokens) -> bool:
    """Whether a value is a matrix with no brackets, as MATLAB prints one under its name."""
    printed = bool(value) and value[0].kind == "\n"
    value = trim(value, ["\n"])
    several = has_outside(value, "\n") or bool(_entry_starts(value))
    return has_outside(value, ",") or (printed and several)


def _is_applied(word: Token, bracket: Token) -> bool:
    """Whether the word constructs or transposes what the bracket holds."""
    if word.kind != "name" or word.text not in (*_CONSTRUCTORS, *_TRANSPOSES):
        return False
    return bracket.kind in ("(", "[", "{")


def _ends_in_transpose(tokens: Tokens) -> bool:
    return tokens[-1].kind == "'" or text_of(tokens[-2:]) == ".T"


def _without_module(tokens: Tokens) -> Tokens:
    """Drop the module before a constructor, as in np.array(...)."""
    is_member = [token.kind for token in tokens[:2]] == ["name", "."]
    if is_member and is_group(tokens[3:], "(") and tokens[2].text in (*_CONSTRUCTORS, "zeros"):
        return tokens[2:]
    return tokens


def _lone_matrix(tokens: Tokens, scope: Scope) -> tuple[int, int] | None:
    """Return the span of the one matrix among scalar factors, as in 1/2*[a, b], or None."""
    places = list(outer_positions(tokens))
    if any(tokens[k].kind in (",", ";", "\n") for k in places):
        return None
    found = [(k, k + 1) for k in places if scope.is_matrix(tokens[k])]
    for k, end in pairwise(places):
        called = k > 0 and tokens[k - 1].kind == "name" and not tokens[k].spaced
        if k > 0 and _is_applied(tokens[k - 1], tokens[k]):
            found.append((k - 1, end + 1))
        elif tokens[k].kind in ("[", "{", "<") and not (called and tokens[k].kind == "["):
            found.append((k, end + 1))
    if len(found) != 1 or _ends_in_transpose(tokens):
        return None
    start, end = found[0]
    while start and tokens[start - 1].text in _TRANSPOSES:
        start -= 1
    if (start, end) == (0, len(tokens)) or (start and tokens[start - 1].kind == "."):
        return None
    return start, end


class MatrixReader:
    """Reads the matrices and scalars of one text.

    `entries` collects the tokens of each distinct entry, for the warning about i and j.
    """

    def __init__(self, source: str, scope: Scope, maxima: bool) -> None:
        self.source = source
        self.maxima = maxima  # its matrix([a, b]) is a row
        self.scope = scope
        self.mathematica = False
        self.parsed: dict[tuple[object, ...], TreeNode] = {}
        self.entries: list[Tokens] = []

    def assign(self, name: str, value: Fraction | FractionMatrix) -> None:
        """Give a name its value in all that is read from now on."""
        self.scope.values[name] = value
        self.parsed.clear()

    def error(self, token: Token, problem: str) -> ParseError:
        return syntax_error(self.source, token.start, problem)

    def scalar(self, tokens: Tokens) -> Fraction:
        """Read the right side of an assignment as one entry."""
        self.mathematica = "{{" in self.source
        return evaluate(self.expression(on_one_line(tokens)))

    def statement(self, tokens: Tokens) -> FractionMatrix:
        """Read a matrix, perhaps among scalar factors, or before `// MatrixForm`."""
        self.mathematica = False
        if [token.text for token in tokens[-3:]] == ["/", "/", "MatrixForm"]:
            tokens = tokens[:-3]
        tokens = trim(tokens, ("\n", ";"))
        if not tokens:
            raise ParseError("the text holds no matrix; an empty one is written []")
        if [token.kind for token in tokens[:3]] == ["number", "*", "\n"] and tokens[3:]:
            factor = number(decimal_value(tokens[0].text))  # MATLAB prints a common one first
            return self.matrix(trim(tokens[3:], ["\n"])) * factor
        span = _lone_matrix(tokens, self.scope)
        if span is None:
            return self.matrix(tokens)
        start, end = span
        before, after = tokens[:start], tokens[end:]
        check_words_before(self.source, before, tokens[start])
        if before and before[-1].kind in _OPERAND_ENDS and tokens[start].kind == "{":
            before.append(before[-1]._replace(kind="*"))  # as in Mathematica's 2 {{a, b}}
        matrix = self.matrix(tokens[start:end])
        self.entries.append([*before, Token("stray", "[...]", 0, False), *after])
        return matrix * evaluate(scalar_factor(self.source, before, after, self.scope))

    def holds_matrix(self, tokens: Tokens) -> bool:
        return has_matrix(tokens) or any(map(self.scope.is_matrix, tokens))

    def transposed(self, tokens: Tokens) -> FractionMatrix:
        """Read transpose(A), Mathematica's Transpose[A] or Macaulay2's transpose A."""
        word, *operand = tokens
        if is_group(operand, "(") or (word.text == "Transpose" and is_group(operand, "[")):
            operand = operand[1:-1]
        if not self.holds_matrix(operand) or has_outside(operand, ","):
            raise self.error(word, f"{word.text} takes one matrix")
        return self.statement(operand).T

    def matrix(self, tokens: Tokens, column: bool = False) -> FractionMatrix:
        """Read a matrix in any notation. With `column`, a flat list is a column."""
        tokens = _without_module(tokens)
        head = tokens[0].text
        assigned = self.scope.values.get(head)
        if len(tokens) == 1 and isinstance(assigned, FractionMatrix):
            return assigned
        if head in _TRANSPOSES and tokens[1:] and tokens[1].kind in ("name", "(", "[", "{", "<"):
            return self.transposed(tokens)
        if head in _CONSTRUCTORS and is_group(tokens[1:], "{"):  # Macaulay2's
            return self.matrix(tokens[1:])
        if head in _CONSTRUCTORS and is_group(tokens[1:], "[") and tokens[1].spaced:
            return self.matrix(tokens[1:], column=True)
        if head in (*_CONSTRUCTORS, "zeros", "ConstantArray") and is_group(tokens[1:], "(["):
            arguments = [trim(part, ["\n"]) for part in split_at(tokens[2:-1], [","])]
            kept = [a for a in arguments if a and not _HARMLESS_OPTIONS.fullmatch(text_of(a))]
            return self.constructor_call(tokens[0], kept)
        if is_group(tokens, "<"):
            return self.from_cells(self.maple_cells(on_one_line(tokens)))
        is_matrix = tokens[0].kind in ("[", "{") or self.scope.is_matrix(tokens[0])
        if is_matrix and _ends_in_transpose(tokens):
            raise self.error(
                tokens[-1],
                "this transpose is not read; write transpose(...), or apply .T or adjoint() after",
            )
        if not is_group(tokens, "[{"):
            return self.rows(tokens, column=False)
        self.mathematica = head == "{"
        return self.rows(trim(tokens[1:-1], ["\n"]), column or self.mathematica)

    def count(self, tokens: Tokens) -> int:
        """Read a number of rows or columns, or an index."""
        if len(tokens) != 1 or tokens[0].kind != "number" or not tokens[0].text.isdigit():
            raise self.error(tokens[0], "expected a number of rows or columns")
        return int(fmpz(tokens[0].text))

    def constructor_call(self, head: Token, arguments: list[Tokens]) -> FractionMatrix:
        """Read the arguments of a constructor such as Matrix, array or zeros."""
        for option in arguments:
            if has_outside(option, "="):
                raise self.error(option[0], f"the option {text_of(option)[:40]} is not read")
        if head.text in ("matrix", "Matrix") and len(arguments) > 1:
            if arguments[0][0].kind == "name":
                return self.sage_matrix(arguments)
            if all(is_group(argument, "[") for argument in arguments):  # Maxima's rows
                return self.from_cells(
                    [self.split_at_commas(on_one_line(a[1:-1]), matlab=False) for a in arguments]
                )
        if head.text == "ConstantArray":  # only ConstantArray[0, {m, n}] is read
            is_zero = len(arguments) == 2 and text_of(arguments[0]) == "0"
            has_shape = is_zero and is_group(arguments[1], "{")
            lengths = split_at(arguments[1][1:-1], [","]) if has_shape else []
            return self.with_shape(head, list(filter(None, lengths)))
        if len(arguments) == 1 and head.text == "matrix" and self.maxima:
            return self.matrix(on_one_line(arguments[0]))
        if len(arguments) == 1 and head.text in _CONSTRUCTORS:
            return self.matrix(arguments[0], column=head.text != "sym")
        return self.with_shape(head, arguments)

    def with_shape(self, head: Token, arguments: list[Tokens]) -> FractionMatrix:
        """Read the arguments (height, width) of a zero matrix, or (height, width, entries)."""
        allowed_counts = (2, 3) if head.text in _CONSTRUCTORS else (2,)
        if len(arguments) not in allowed_counts:
            raise self.error(head, f"cannot read these arguments of {head.text}")
        height, width = map(self.count, arguments[:2])
        if len(arguments) == 2 or (text_of(arguments[2]) == "[]" and not height * width):
            return FractionMatrix.zeros(height, width)
        if is_group(arguments[2], "{"):
            return self.from_positions(height, width, arguments[2][1:-1])
        return self.reshaped(self.matrix(arguments[2]), height, width, head)

    def reshaped(
        self, matrix: FractionMatrix, height: int, width: int, head: Token
    ) -> FractionMatrix:
        """Return the matrix in the given shape, which it must have already unless it is one row."""
        entries = list(matrix.entries())
        if matrix.shape not in ((height, width), (1, height * width)):
            raise ShapeError(
                f"the {len(entries)} entries do not fit the shape given to {head.text}"
            )
        check_shape(height, width)
        return matrix.with_rows(
            [entries[i * width : (i + 1) * width] for i in range(height)], width
        )

    def sage_matrix(self, arguments: list[Tokens]) -> FractionMatrix:
        """Read Sage's matrix(ring, rows), with perhaps the height or the shape between them."""
        ring, *shape, entries = arguments
        if not _SAGE_RINGS.fullmatch(text_of(ring)) and not self.scope.declared:
            warn(f"the ring {text_of(ring)[:40]} is taken to have characteristic 0")
        if len(shape) > 2 or not is_group(entries, "[{"):
            raise self.error(ring[0], "expected a ring, perhaps a shape, and a list")
        matrix = self.matrix(entries)
        if not shape:
            return matrix
        height = self.count(shape[0])
        width = self.count(shape[1]) if shape[1:] else prod(matrix.shape) // max(height, 1)
        return self.reshaped(matrix, height, width, ring[0]._replace(text="matrix"))

    def maple_cells(self, tokens: Tokens) -> list[list[Tokens]]:
        """Return the cells of Maple's <a, b | c, d>: a comma stacks, a bar sets side by side."""
        tokens = tokens[1:-1] if is_group(tokens, "<") else tokens
        if has_outside(tokens, ";"):
            return [split_at(row, [",", "|"]) for row in split_at(tokens, [";"])]
        if has_outside(tokens, "|"):
            blocks = list(map(self.maple_cells, split_at(tokens, ["|"])))
            if len(set(map(len, blocks))) > 1:
                raise ShapeError("the columns between the bars differ in length")
            return [[cell for row in rows for cell in row] for rows in zip(*blocks, strict=True)]
        if has_outside(tokens, ","):
            return [row for part in split_at(tokens, [","]) for row in self.maple_cells(part)]
        return self.maple_cells(tokens) if is_group(tokens, "<") else [[tokens]]

    def from_positions(self, height: int, width: int, tokens: Tokens) -> FractionMatrix:
        """Read Maple's {(1, 1) = x, ...}. The entries that it leaves out are zero."""
        check_shape(height, width)
        zero = [Token("number", "0", 0, False)]
        rows = [[zero] * width for _ in range(height)]
        for item in filter(None, split_at(on_one_line(tokens), [","])):
            if [token.kind for token in item[:6]] != ["(", "number", ",", "number", ")", "="]:
                raise self.error(item[0], "expected (row, column) = entry")
            i, j = self.count(item[1:2]), self.count(item[3:4])
            if not (0 < i <= height and 0 < j <= width):
                raise self.error(item[0], "the position lies outside the matrix")
            rows[i - 1][j - 1] = item[6:]
        return self.from_cells(rows, width)

    def rows(self, tokens: Tokens, column: bool) -> FractionMatrix:
        """Read what stands inside the outer brackets. A semicolon or a line break ends a row."""
        if not tokens:
            return FractionMatrix.zeros(0, 0)
        if tokens[0].kind in ("[", "{"):
            return self.nested_rows(on_one_line(tokens))
        semicolons = has_outside(tokens, ";")
        if column and not semicolons and (has_outside(tokens, ",") or self.mathematica):
            return self.from_cells(
                [[cell] for cell in self.split_at_commas(on_one_line(tokens), matlab=False)]
            )
        kept = []
        outer = set(outer_positions(tokens))
        for k, (before, token) in enumerate(pairwise([tokens[0], *tokens])):
            continued = token.kind == "\n" and before.kind in (*_OPERATORS, ",")
            if continued and before.kind == "," and not semicolons and k in outer:
                raise self.error(before, "it is ambiguous whether a row ends here; end rows with ;")
            if not continued:
                kept.append(token)
        lines = [on_one_line(line) for line in split_at(kept, [";", "\n"]) if line]
        if any(has_outside(line, ",") for line in lines):
            return self.from_cells([self.split_at_commas(line, matlab=True) for line in lines])
        return self.from_cells(self.split_at_blanks(lines))

    def nested_rows(self, tokens: Tokens) -> FractionMatrix:
        """Read rows that have brackets of their own."""
        outer = list(outer_positions(tokens))
        for k in outer:
            if tokens[k].kind not in ("[", "]", "{", "}", ",", ";"):
                raise self.error(tokens[k], f"expected a row in brackets, not {tokens[k].text!r}")
        lines = [tokens[a + 1 : b] for a, b in pairwise(outer) if tokens[a].kind in CLOSERS]
        if (
            self.mathematica
            or has_outside(tokens, ",")
            or any(has_outside(line, ",") for line in lines)
        ):
            return self.from_cells([self.split_at_commas(line, matlab=False) for line in lines])
        return self.from_cells(self.split_at_blanks(lines))

    def split_at_commas(self, line: Tokens, matlab: bool) -> list[Tokens]:
        """Return the cells of a row. With `matlab`, refuse a blank that may begin another."""
        cells = split_at(line, [","])
        for cell in cells if matlab else ():
            for k in _entry_starts(cell):
                if cell[k].kind in ("+", "-") or "number" not in (cell[k - 1].kind, cell[k].kind):
                    raise self.error(
                        cell[k],
                        "a blank is ambiguous here; write a comma or an operator, "
                        "with even spacing",
                    )
        return cells if cells[-1] else cells[:-1]

    def split_at_blanks(self, lines: list[Tokens]) -> list[list[Tokens]]:
        """Return the cells of rows with no commas. Raises if all blanks may be products, as 2 x."""
        starts = [_entry_starts(line) for line in lines]
        pairs = [(line[k - 1], line[k]) for line, ks in zip(lines, starts, strict=True) for k in ks]
        if pairs and all(
            a.kind == "number" and a.text not in ("0", "1") and b.kind in ("name", "(")
            for a, b in pairs
        ):
            raise self.error(pairs[0][1], "a blank is ambiguous here; write * or a comma")
        return [
            [line[a:b] for a, b in pairwise([0, *ks, len(line)]) if line]
            for line, ks in zip(lines, starts, strict=True)
        ]

    def from_cells(self, rows: list[list[Tokens]], width: int | None = None) -> FractionMatrix:
        return evaluate_rows(
            [[self.entry(i, j, cell) for j, cell in enumerate(row)] for i, row in enumerate(rows)],
            width,
        )

    def entry(self, i: int, j: int, cell: Tokens) -> TreeNode:
        """Return the tree of an entry. Entries that are written alike share one."""
        key = tuple((token.kind, token.text, token.spaced) for token in cell)
        if key not in self.parsed:
            with located(f"entry ({i}, {j})"):
                self.parsed[key] = self.expression(cell)
        return self.parsed[key]

    def expression(self, tokens: Tokens) -> TreeNode:
        if not tokens:
            raise ParseError("it is empty")
        self.entries.append(tokens)
        end = tokens[-1].start + len(tokens[-1].text)
        return EntryParser(self.source, tokens, end, self.mathematica, self.scope).parse()


def warn_of_imaginary_unit_in(entries: Collection[str]) -> None:
    """Warn of an i or a j that looks like the unit, where each entry is a text of its own."""
    if any(map(LONE_LETTER.search, entries)):
        warn_of_imaginary_unit(
            [tokenize(common_syntax(text)) for text in entries if not is_latex(text)]
        )


def parse_entry(text: str) -> TreeNode:
    """Return the tree of one entry that is a text of its own, in any dialect or in LaTeX."""
    if not _IN_NO_DIALECT.fullmatch(text):
        if is_latex(text):
            return parse_latex_entry(text)
        text = common_syntax(text)
    return EntryParser(text, tokenize(text), len(text)).parse()
