"""LaTeX, as papers, SymPy and `to_latex` write it, turned into the tokens of the common syntax."""

import re
from collections.abc import Iterator
from itertools import pairwise

from polyginv.arithmetic.fields.symbols import GREEK, text_name
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.errors import ParseError, UnsupportedError, located, warn
from polyginv.formats.reading.dialects import without_quoted_names
from polyginv.formats.reading.expression import EntryParser, scalar_factor
from polyginv.formats.reading.function_names import (
    check_words_before,
    is_function,
    is_function_in_any_system,
    not_applied_error,
)
from polyginv.formats.reading.tokens import Token, Tokens, describe_position, syntax_error, trim
from polyginv.formats.reading.tree import ReservedName, TreeNode, evaluate, evaluate_rows
from polyginv.settings import enforce

_SIGN_OF_LATEX = re.compile(r"\\[A-Za-z]|[\^_]\{")
_PIECE = re.compile(
    r"(?P<blank>\s|~|%[^\n]*|\\[,;:! ]|\\(?:q?quad|hline|displaystyle|textstyle|nonumber|notag)\b"
    r"|\\(?:label|tag|[hv]?phantom|hspace)\{[^{}]*\})"
    r"|\\(?:left|right)\|"
    r"|(?P<size>\\(?:left|right|[bB]igg?[lr]?)(?![A-Za-z])\s*)"
    r"|\\\\(?:\[[-0-9. ]+[a-z]{2}\])?|\\(?:begin|end)\s*\{\w+\*?\}|\\[A-Za-z]+|\\.|.",
    re.DOTALL,
)
_ENVIRONMENTS = (
    "matrix",
    "pmatrix",
    "bmatrix",
    "Bmatrix",
    "smallmatrix",
    "array",
    "bsmallmatrix",
    "psmallmatrix",
)
_MATH_DELIMITER = re.compile(
    r"\$|\\[\[\]()]|\\(?:begin|end)\s*\{(?:equation|align|displaymath|math|gather)\*?\}"
)
_SIGNS = {r"\cdot": "*", r"\times": "*", r"\ast": "*", r"\div": "/", "−": "-", "·": "*"}
_SIGNS |= {sign: sign for sign in "+-*/,"}
_BRACKETS = {"(": ")", "[": "]", "{": "}", r"\{": r"\}"}
_FUNCTIONS = {"exp", "log", "ln", "sin", "cos", "tan", "cot", "sec", "csc"}
_FUNCTIONS |= {"sinh", "cosh", "tanh", "coth", "arcsin", "arccos", "arctan"}
_ACCENTS = ("dot", "ddot", "hat", "tilde")
_FONTS = (r"\mathrm", r"\mathit", r"\mathbf", r"\text", r"\operatorname", r"\boldsymbol")
_LETTERS = {*GREEK, *map(str.capitalize, GREEK), "hbar", "ell"}
_LETTERS |= {"varepsilon", "vartheta", "varphi", "varrho", "varkappa"}
_UPRIGHT_CONSTANTS = {"i": "I", "j": "I", "e": "e"}
_BARS = {r"\left|": r"\lvert", r"\right|": r"\rvert"}


def is_latex(source: str) -> bool:
    """Whether the text has a command or a script in braces, outside comments and backticks."""
    if not _SIGN_OF_LATEX.search(source):
        return False
    bare = re.sub(r"[%#].*", "", without_quoted_names(source))
    return bool(_SIGN_OF_LATEX.search(bare))


def _pieces(source: str) -> Tokens:
    """Split LaTeX into commands and characters, without blanks, sizes and math delimiters."""
    pieces = []
    spaced = False
    for found in _PIECE.finditer(source):
        text = found[0]
        if not found.lastgroup and not _MATH_DELIMITER.fullmatch(text):
            ends_row = text.startswith(r"\\") or text == r"\cr"
            kind = r"\\" if ends_row else re.sub(r"\s", "", text)
            pieces.append(Token(_BARS.get(kind, kind), text, found.start(), spaced))
        spaced = found.lastgroup == "blank" or (spaced and found.lastgroup == "size")
    return pieces


def _is_letter(piece: Token) -> bool:
    if len(piece.kind) == 1:
        return piece.kind.isalpha()
    return piece.kind[1:] in (*_LETTERS, *_ACCENTS, "imath", "jmath")


class _Translator:
    """Translates the pieces of one entry into tokens of the common syntax.

    Letters stand alone, so xy is a product, and a subscript is part of a name. Where a method has
    `scripts=False`, it leaves a subscript or superscript that follows to its caller.
    """

    def __init__(self, source: str, pieces: Tokens) -> None:
        end = pieces[-1].start + len(pieces[-1].text) if pieces else 0
        self.source = source
        self.pieces = [*pieces, Token("end", "", end, False)]
        self.at = 0
        self.depth = 0

    @property
    def next(self) -> Token:
        return self.pieces[self.at]

    def take(self) -> Token:
        if self.next.kind == "end":
            raise self.error("the entry ends too early")
        self.at += 1
        return self.pieces[self.at - 1]

    def error(self, problem: str) -> ParseError:
        return syntax_error(self.source, self.next.start, problem)

    def token(self, kind: str, text: str | None = None, spaced: bool = False) -> Token:
        return Token(kind, kind if text is None else text, self.next.start, spaced)

    def bracketed(self, inside: Tokens, spaced: bool = False) -> Tokens:
        return [self.token("(", spaced=spaced), *inside, self.token(")")]

    def until(self, closer: str) -> Tokens:
        """Translate the items up to `closer`, and skip that."""
        tokens: Tokens = []
        while self.next.kind != closer:
            tokens += self.item(tokens[-1] if tokens else None)
        if closer != "end":
            self.at += 1
        return tokens

    def argument(self) -> Tokens:
        """Translate an argument: a group in braces, or one character or command."""
        if self.next.kind.isascii() and self.next.kind.isdigit():
            return self.bracketed([self.token("number", self.take().text)])
        return self.bracketed(self.item(None, scripts=False))

    def raw(self) -> str:
        """Take an argument, and return it as the plain text of a name."""
        taken = [self.take()]
        depth = 0
        while True:
            depth += {"{": 1, "}": -1}.get(taken[-1].kind, 0)
            if not depth:
                break
            taken.append(self.take())
        kept = (piece.text for piece in taken if piece.kind not in ("{", "}", *_FONTS))
        return "".join(text.removeprefix("\\") for text in kept)

    def name(self, stem: str, spaced: bool, scripts: bool, constant: bool = False) -> Tokens:
        """Translate a name with its scripts. A reserved name is quoted, unless `constant`."""
        power = self.exponent() if scripts else []
        if scripts and self.next.kind == "_":
            self.at += 1
            index = self.raw().replace(",", "_")
            stem += index if index[:1].isdigit() else f"_{index}"
            constant = False
        if not stem:
            raise self.error("a name is empty")
        if self.next.kind == "{" and self.pieces[self.at + 1].kind == "(":
            if stem == "Gamma":
                return self.bracketed([*self.function("gamma"), *power], True)
            raise UnsupportedError(f"the function {stem} is not supported")
        if constant or text_name(stem) == stem:
            return [self.token("name", stem, spaced), *power]
        return [self.token("quoted", text_name(stem), spaced), *power]

    def exponent(self) -> Tokens:
        """Translate a superscript, if one follows."""
        if self.next.kind != "^":
            return []
        self.at += 1
        power = self.argument()
        grouped = [token.kind for token in power[:3]] == ["(", "(", "("] and len(power) == 7
        if grouped:
            raise self.error("a superscript in brackets may be an index or a derivative; drop them")
        return [self.token("^"), *power]

    def is_after_explicit_space(self) -> bool:
        r"""Whether a space such as \, stands before the next piece."""
        return bool(re.search(r"\\[,; ]$", self.source[: self.next.start].rstrip()))

    def function(self, name: str) -> Tokens:
        r"""Translate a function with its power and its argument, as in \sin^2 x."""
        power = self.exponent()
        if self.next.kind == "_":
            raise UnsupportedError(f"{name} with a subscript is not supported")
        if any(token.kind == "-" for token in power):
            raise UnsupportedError(
                f"a negative power of {name} is not supported; write arc{name}, or a fraction"
            )
        if self.next.kind in _BRACKETS:
            argument = self.item(None)[1:-1]
        else:  # as in \sin 2\omega t
            argument = self.item(None)
            while _is_letter(self.next) and not self.is_after_explicit_space():
                argument += self.item(argument[-1])
            if self.next.kind in ("/", "("):
                raise self.error(f"it is ambiguous where the argument of {name} ends; use brackets")
        name = name.capitalize() if name in GREEK else name  # as a letter, it is a variable
        return self.bracketed([self.token("name", name), *self.bracketed(argument), *power], True)

    def number(self, before: Token | None) -> Tokens:
        digits = self.take().text
        while self.next.kind in tuple("0123456789.") and not self.next.spaced:
            digits += self.take().text
        if not re.fullmatch(r"[0-9]+\.?[0-9]*|\.[0-9]+", digits):
            raise self.error(f"{digits[:20]!r} is no number")
        if self.next.kind.endswith("frac") and re.match(
            r"\\.?frac\s*(?:\{[0-9]+\}|[0-9])\s*(?:\{[0-9]+\}|[0-9])",
            self.source[self.next.start :],
        ):
            raise self.error(r"a number before a fraction is ambiguous; write + or \cdot")
        return [self.token("number", digits, before is not None)]

    def command(self, piece: Token, scripts: bool) -> Tokens:
        """Translate the command just taken, with its arguments."""
        word = piece.kind[1:]
        if piece.kind in _FONTS:
            word = self.raw()
            if piece.kind == r"\operatorname" and is_function(word):
                return self.function(word)
            if word not in _FUNCTIONS:
                unit = piece.kind in (r"\mathrm", r"\text") and word in _UPRIGHT_CONSTANTS
                return self.name(
                    _UPRIGHT_CONSTANTS[word] if unit else word, piece.spaced, scripts, unit
                )
        if word in _FUNCTIONS:
            return self.function(word)
        if word in ("frac", "dfrac", "tfrac", "cfrac"):
            return self.bracketed([*self.argument(), self.token("/"), *self.argument()], True)
        if word == "lvert":
            name = self.token("name", "Abs")
            return self.bracketed([name, *self.bracketed(self.until(r"\rvert"))], True)
        if word == "sqrt" and self.next.kind == "[":
            order = [self.token("number", "1"), self.token("/"), *self.item(None)]
            return self.bracketed([*self.argument(), self.token("^"), *self.bracketed(order)], True)
        if word in ("sqrt", "overline"):
            return [self.token("name", "sqrt" if word == "sqrt" else "conj"), *self.argument()]
        return self.letter(piece, word, scripts)

    def letter(self, piece: Token, word: str, scripts: bool) -> Tokens:
        """Translate a command that is a letter or an accent. Any other is refused."""
        if word in _ACCENTS:
            return self.name(self.raw() + word, piece.spaced, scripts)
        if word in ("pi", "imath", "jmath"):
            return self.name("pi" if word == "pi" else "I", piece.spaced, scripts, True)
        if word in _LETTERS:
            return self.name(word, piece.spaced, scripts)
        if word.endswith("dots"):
            raise self.error("the matrix is written in part, with dots; write it whole")
        hint = r"; write \overline for a conjugate, or another name" if word == "bar" else ""
        raise UnsupportedError(
            f"{piece.text} at {describe_position(self.source, piece.start)} is not supported{hint}"
        )

    def item(self, before: Token | None, scripts: bool = True) -> Tokens:
        """Translate one number, sign, name, group or command. `before` is the preceding token."""
        enforce("max_nesting", self.depth, "the depth of nesting", "flatten the expression")
        self.depth += 1
        tokens = self._item(before, scripts)
        self.depth -= 1
        return tokens

    def _item(self, before: Token | None, scripts: bool) -> Tokens:
        kind = self.next.kind
        if kind in tuple("0123456789."):
            return self.number(before)
        if kind == "^":
            return self.exponent()
        if len(kind) == 1 and not kind.isalpha() and kind not in (*_SIGNS, *_BRACKETS):
            raise self.error(f"did not expect {kind!r}")
        piece = self.take()
        if kind in _SIGNS:
            return [self.token(_SIGNS[kind])]
        if kind in _BRACKETS:
            return self.bracketed(self.until(_BRACKETS[kind]), piece.spaced or kind != "(")
        if len(kind) == 1:
            return self.name(kind, piece.spaced, scripts, kind == "π")
        return self.command(piece, scripts)


class _LatexEntryParser(EntryParser):
    """The parser of entries, for tokens that come from LaTeX."""

    def is_function(self, name: str) -> bool:
        """Whether it is a function. A small Greek letter before a bracket is as likely a factor."""
        return name not in GREEK and is_function(name)

    def unknown_function(self) -> ReservedName | None:
        """Return None, since in print a letter before a bracket is as likely a factor."""
        return None


def _parse_cell(source: str, pieces: Tokens) -> TreeNode:
    tokens = _Translator(source, pieces).until("end")
    if not tokens:
        raise ParseError("it is empty; write 0")
    for before, token in pairwise([tokens[0], *tokens]):
        if token.text in ("i", "j") and (before.kind != "number" or token.spaced):
            warn(rf"{token.text} is read as a variable; for the imaginary unit, write \mathrm{{i}}")
    return _LatexEntryParser(source, tokens, tokens[-1].start).parse()


def parse_latex_entry(source: str) -> TreeNode:
    """Return the tree of one entry in LaTeX."""
    return _parse_cell(source, _pieces(source))


def _split(pieces: Tokens, separator: str) -> Iterator[Tokens]:
    cuts = [k for k, piece in enumerate(pieces) if piece.kind == separator]
    return (pieces[a + 1 : b] for a, b in pairwise([-1, *cuts, len(pieces)]))


def _without_punctuation(pieces: Tokens) -> Tokens:
    return pieces[:-1] if pieces and pieces[-1].kind in (".", ",", ";") else pieces


def _parse_body(source: str, body: Tokens) -> FractionMatrix:
    """Return the matrix of the rows and cells inside an environment."""
    rows: list[list[TreeNode]] = []
    for i, row in enumerate(filter(None, _split(body, r"\\"))):
        rows.append([])
        for j, cell in enumerate(_split(row, "&")):
            with located(f"entry ({i}, {j})"):
                rows[i].append(_parse_cell(source, cell))
    return evaluate_rows(rows)


def _refuse_operator(source: str, before: Tokens) -> None:
    """Refuse `det` or `\\operatorname{adj}` before a matrix. Its letters would be factors."""
    written = source[before[0].start : before[-1].start + len(before[-1].text)]
    found = re.search(r"(\\operatorname\s*\{\s*)?(?<![A-Za-z])([A-Za-z]+)[\s}]*\Z", written)
    if found and (found[1] or (len(found[2]) > 2 and is_function_in_any_system(found[2]))):
        raise not_applied_error(
            source, Token("name", found[2], before[0].start + found.start(2), False)
        )


def _matrix_environment(source: str, pieces: Tokens, ends: list[int]) -> tuple[Tokens, Tokens]:
    r"""Return the pieces before the only matrix, and those inside it.

    `ends` has the position of each \begin and \end. Raises if anything follows the matrix.
    """
    names = [pieces[k].kind.partition("{")[2][:-1] for k in ends]
    matrix_count = len(re.findall(r"\\begin\s*\{\w*(?:matrix|array)", source))
    if len(ends) != 2 or names[0] != names[1] or matrix_count > 1:
        raise ParseError(
            r"expected one matrix between \begin and \end; blocks and products are not read"
        )
    if names[0] not in _ENVIRONMENTS:
        raise ParseError(f"the environment {names[0]} is no matrix; use bmatrix, pmatrix or array")
    begin, end = ends
    before = pieces[:begin]
    body = pieces[begin + 1 : end]
    after = pieces[end + 1 :]
    if names[0] == "array":  # skip the alignment of its columns
        columns = _Translator(source, body)
        columns.raw()
        body = body[columns.at :]
    if before and after and _BRACKETS.get(before[-1].kind) == after[0].kind:
        before, after = before[:-1], after[1:]
    if after:
        raise syntax_error(
            source, after[0].start, "what follows the matrix is not read; apply it after"
        )
    return trim(before, ("&",)), body


def parse_latex(source: str) -> FractionMatrix:
    """Read one matrix environment, perhaps after a name and a scalar factor; or else one entry."""
    if empty := re.fullmatch(r"\s*\[\\,\]_\{([0-9]{1,9}) \\times ([0-9]{1,9})\}\s*", source):
        return FractionMatrix.zeros(int(empty[1]), int(empty[2]))
    *_, pieces = _split(_without_punctuation(_pieces(source)), "=")  # after the last equals sign
    ends = [k for k, piece in enumerate(pieces) if piece.kind.startswith((r"\begin{", r"\end{"))]
    if not ends and r"\begin" not in re.sub(r"\\begin\{(equ|ali).*?\}", "", source):
        return evaluate_rows([[_parse_cell(source, pieces)]])
    before, body = _matrix_environment(source, pieces, ends)
    matrix = _parse_body(source, body)
    if not before:
        return matrix
    _refuse_operator(source, before)
    factor = _Translator(source, before).until("end")
    check_words_before(source, factor[-1:], pieces[ends[0]])
    if factor[-1].kind not in ("+", "-", "*", "/"):
        factor.append(Token("*", "*", 0, False))
    return matrix * evaluate(scalar_factor(source, factor, []))
