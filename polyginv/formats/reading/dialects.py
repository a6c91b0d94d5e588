"""What other systems print for numbers and comments, rewritten in the common syntax."""

import re

from polyginv.errors import warn
from polyginv.formats.reading.tokens import syntax_error

QUOTED = r"(?<![0-9.`])`(?:[^`\n]|``)+`"  # a name between backticks
_PROSE_AFTER = r"[ \t.:]+[A-Za-z]{2,}(?![\w(*^/])|-[A-Za-z]{4}|\.[a-z]\.|'s"
# A constant of Scilab or Maxima, unless prose follows it, as in a comment.
PERCENT_CONSTANT = re.compile(rf"%(s|z|i|pi|e|inf|nan|eps|phi)\b(?!{_PROSE_AFTER})")
_PERCENT_OPERAND = re.compile(r"%(s|z|i|pi|e)\b")  # after an operator, whatever follows it
_PERCENT_SPELLINGS = {
    "s": "s",
    "z": "z",
    "i": "I",
    "pi": "pi",
    "e": "exp(1)",
    "inf": "inf",
    "nan": "nan",
}

_MANTISSA = r"(?<![\w.])(?:[0-9]+\.[0-9]*|\.[0-9]+)"
_SURELY_FORTRAN = re.compile(rf"{_MANTISSA}[dD][+-]0[0-9]+(?![\w.])")
_MAYBE_FORTRAN = re.compile(rf"({_MANTISSA})[dD]([+-]?[0-9]+)(?![\w.])")
_JULIA = re.compile(r"[0-9]im\b|[0-9]//[0-9]")
_FLOAT = r"[0-9]+\.[0-9]*(?:e[+-][0-9]+)?"
_NUMPY_COMPLEX = re.compile(rf"(?<![\w.])({_FLOAT}) *([+-]) *({_FLOAT}) *j")
_PROMPT_OR_LABEL = re.compile(
    r"^[ \t]*(?:\(%[io][0-9]+\)|sage:|julia>|-->|In\[[0-9]+\]:=|>>>?(?= [\w\[])"
    r"|[0-9]+[×x][0-9]+ (?:Matrix|Array)\{.*\}:[ \t]*$)",
    re.M,
)
_MAXIMA = re.compile(
    r"\(%[io][0-9]+\)|\)\s*\$\s*\Z|(?:^|[;$])[ \t]*(?!sage:)\w+ *:[^\n;$=]*\bmatrix *\(", re.M
)

# In Python, Sage, Macaulay2 and Mathematica, % and // after an operand begin no comment.
_PYTHON = re.compile(r"^[ \t]*(?:from \S+ )?import \w|(?:Matrix|array)\(\s*\[\s*\[", re.M)
_HAS_OPERATORS = re.compile(r"\[\s*\[|\{\s*\{|(?:[Mm]atrix|array) ?\(")
_AFTER_OPERAND = re.compile(r"^(?:(?!//)[^\n#%])*?[\w)] *(%|//)(.*)", re.M)
_AFTER_SCALAR = re.compile(
    r"^(?:(?:(?!//)[^\n#%])*?;)? *\w+ *:?=[^\n;\[{#%]*?[\w)] *(%|//)(.*)", re.M
)
_WORDS = re.compile(r"\w +[^\W\d]| *MatrixForm")
_ENDED_ASSIGNMENT = re.compile(r"=[^=,\[{]*[\w);] *$")

_MATLAB_OPENER = r"^[ \t]*[%#]\{[ \t]*$"
_COMMENT_CLOSERS = {"/*": "*/", "(*": "*)", "#=": "=#", "-*": "*-", '"""': '"""', "'''": "'''"}
_MATLAB_CLOSER = re.compile(r"^[ \t]*[%#]\}[ \t]*$", re.M)
_COMMENT_MARK = re.compile(
    rf"""(?P<matlab>{_MATLAB_OPENER})
    |(?P<opener>[/(-]\*|\#=|\"\"\"|(?<![\w'\])])''')
    |{QUOTED}|(?:\#|%(?!(?:s|z|i|pi|e|[io][0-9]+)\b)|(?:^|;)[ \t]*(?://|--)).*  # no opener""",
    re.M | re.VERBOSE,
)


def is_maxima(source: str) -> bool:
    """Whether the text has Maxima's labels, or its way to assign a matrix or end a statement."""
    return "matrix" in source and bool(_MAXIMA.search(source))


def _refuse_operators(source: str) -> None:
    """Refuse a % or a // that may be an operator, and not a comment or Julia's fraction."""
    is_python = bool(_PYTHON.search(source))
    has_operators = is_python or bool(_HAS_OPERATORS.search(source))
    pattern = _AFTER_OPERAND if is_python else _AFTER_SCALAR
    for found in pattern.finditer(source):
        sign = found[1]
        operand = re.split("[;#]", found[2])[0].strip()
        is_assigned = re.search(rf"\b{re.escape(operand)} *=", source[: found.start(1)])
        is_remainder = sign == "%" and (operand[:1].isdigit() or is_assigned)
        is_new_word = operand.isalpha() and len(operand) > 2 and source.count(operand) == 1
        is_comment = not operand or _WORDS.search(operand) or (sign == "%" and is_new_word)
        if not is_comment and (has_operators or is_remainder):
            raise syntax_error(
                source,
                found.start(1),
                f"{sign} may be an operator here, which is not read; write out the value, or put ; "
                "before a comment",
            )


def _with_percent_constants(line: str, has_brackets: bool) -> str:
    """Rewrite %pi, %i and the like in one line, up to its comment.

    Any other % begins a comment, and so does one after the matrix or before words.
    `has_brackets` says that there is a square bracket somewhere in the whole text.
    """
    done = ""
    rest = line
    while (at := rest.find("%")) >= 0:
        done += rest[:at]
        rest = rest[at:]
        after_operator = done.endswith(("+", "-", "*", "/", "^", "("))
        pattern = _PERCENT_OPERAND if after_operator else PERCENT_CONSTANT
        found = pattern.match(rest)
        after_value = done[-1:].isalnum() or done[-40:].rstrip("; \t").endswith("]")
        after_assignment = has_brackets and _ENDED_ASSIGNMENT.search(done[-200:])
        if not found or after_value or after_assignment or "#" in done:
            break
        if found[1] not in _PERCENT_SPELLINGS:
            raise syntax_error(line, len(line) - len(rest), f"{found[0]} is not supported")
        is_base = found[1] == "e" and rest[2:].startswith("^")
        done += "E" if is_base else _PERCENT_SPELLINGS[found[1]]
        rest = rest[found.end() :]
    return done + rest


def _without_slash_comments(source: str) -> str:
    """Drop the // comments of Scilab and Singular, but not Mathematica's `// MatrixForm`."""
    source = re.sub(r"(?<=;)[ \t]*//.*", "", source)
    if "{" not in source:
        source = re.sub(r"(?m)^[ \t]*//.*", "", source)
    return re.sub(r"(?m)(^|[;,\]]|(?<=\w) )[ \t]*//(?! *(?:[0-9]|[A-Z]\w*\s*;?$)).*", r"\1", source)


def has_fortran_numbers(source: str) -> bool:
    """Whether a number is surely Fortran's, as 1.5D+00 is. In 1.5d2, d2 may be a variable."""
    return bool(_SURELY_FORTRAN.search(source))


def with_fortran_exponents(source: str) -> str:
    """Return the text with 1.5e+00 for each number such as 1.5D+00."""
    return _MAYBE_FORTRAN.sub(r"\1e\2", source)


def _with_tight_complex_numbers(source: str) -> str:
    """Drop NumPy's padding in `1. +2.j`, where MATLAB would begin a new entry."""
    only_complex = not _NUMPY_COMPLEX.sub("", source).strip("[]- \n")
    if only_complex and re.search(r"\[\[|\.(?![0-9])|[0-9][+-][0-9.]+ *j", source):
        return _NUMPY_COMPLEX.sub(r"\1\2\3j", source)
    return source


def _with_julia_rewritten(source: str) -> str:
    """Rewrite Julia's fractions 1//2 and its imaginary unit `im`."""
    source = re.sub(r"(?<=[0-9])//(?=-?[0-9])", "/", source)
    source = re.sub(r"(?<![\w.])([0-9.]+(?:e[+-]?[0-9]+)?)im\b", r"(\1*I)", source)
    return re.sub(r"\bim\b", "I", source)


def _rewritten(source: str) -> str:
    """Rewrite prompts, constants, comments and numbers, in a text with no names in backticks."""
    source = _PROMPT_OR_LABEL.sub(lambda label: re.sub(r"\S", " ", label[0]), source)
    if source.lstrip().startswith("> "):  # Maple's prompts
        source = re.sub(r"(?m)^([ \t]*)> ", r"\1  ", source)
    if "%" in source or "//" in source:
        _refuse_operators(source)
    if "%" in source:
        has_brackets = "[" in source
        lines = source.split("\n")
        source = "\n".join(_with_percent_constants(line, has_brackets) for line in lines)
    if "//" in source:
        source = _without_slash_comments(source)
    if has_fortran_numbers(source):
        source = with_fortran_exponents(source)
    elif found := _MAYBE_FORTRAN.search(source):
        warn(
            f"{found[0]} is read with a variable in it; if it is a Fortran number, write "
            f"{found[1]}e{found[2]}, and if not, put * after {found[1]}"
        )
    if _JULIA.search(source):
        source = _with_julia_rewritten(source)
    return _with_tight_complex_numbers(source) if "j" in source else source


def without_quoted_names(source: str) -> str:
    """Return the text with each name between backticks emptied, so that no pattern matches it."""
    return re.sub(QUOTED, "``", source)


def common_syntax(source: str) -> str:
    """Return the text in the common syntax. Line numbers and names in backticks do not change."""
    names = {name: f"`n{k}`" for k, name in enumerate(re.findall(QUOTED, source))}
    source = _rewritten(re.sub(QUOTED, lambda name: names[name[0]], source))
    originals = {stand_in: name for name, stand_in in names.items()}
    return re.sub(QUOTED, lambda name: originals.get(name[0], name[0]), source)


def _end_of_comment(source: str, mark: re.Match[str]) -> int | None:
    """Return where the comment that this mark opens ends. None if it opens none."""
    if mark["matlab"]:
        closer = _MATLAB_CLOSER.search(source, mark.end())
        if closer is None:
            raise syntax_error(source, mark.start(), "this block comment is never closed")
        inner_end, end = closer.span()
        is_nested = bool(re.search(_MATLAB_OPENER, source[mark.end() : inner_end], re.M))
    else:
        opener = mark["opener"]
        inner_end = source.find(_COMMENT_CLOSERS[opener], mark.end())
        if inner_end < 0:
            return None
        end = inner_end + len(opener)
        is_nested = opener in source[mark.end() : inner_end]
    if is_nested:
        raise syntax_error(source, mark.start(), "a comment inside this comment is not read")
    return end


def without_block_comments(source: str) -> str:
    """Return the text with blanks in the place of each block comment. Lines stay where they are."""
    parts = []
    done = 0  # the text before this is in `parts`
    at = 0
    unclosed = set()
    while mark := _COMMENT_MARK.search(source, at):
        at = mark.end()
        if not mark.lastgroup or mark[0] in unclosed:
            continue
        end = _end_of_comment(source, mark)
        if end is None:
            unclosed.add(mark[0])
            continue
        start = mark.start()
        begins_line = not source[source.rfind("\n", 0, start) + 1 : start].strip()
        if mark[0][0] in "'\"" and not begins_line:
            raise syntax_error(source, start, "a string in triple quotes is not read")
        blanks = re.sub(r"[^\n]", " ", source[start:end])
        parts += [source[done:start], blanks if begins_line else blanks.replace("\n", "\\\n")]
        done = at = end
    return "".join([*parts, source[done:]])
