"""Comments that may span several lines, in the spellings of all the known systems."""

import re

from polyginv.formats.reading.dialects import QUOTED
from polyginv.formats.reading.tokens import syntax_error

_MATLAB_OPENER = r"^[ \t]*[%#]\{[ \t]*$"
_CLOSERS = {"/*": "*/", "(*": "*)", "#=": "=#", "-*": "*-", '"""': '"""', "'''": "'''"}
_MATLAB_CLOSER = re.compile(r"^[ \t]*[%#]\}[ \t]*$", re.M)
_MARK = re.compile(
    rf"""(?P<matlab>{_MATLAB_OPENER})
    |(?P<opener>[/(-]\*|\#=|\"\"\"|(?<![\w'\])])''')
    |{QUOTED}|(?:\#|%(?!(?:s|z|i|pi|e|[io][0-9]+)\b)|(?:^|;)[ \t]*(?://|--)).*  # no opener""",
    re.M | re.VERBOSE,
)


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
        inner_end = source.find(_CLOSERS[opener], mark.end())
        if inner_end < 0:
            return None
        end = inner_end + len(opener)
        is_nested = opener in source[mark.end() : inner_end]
    if is_nested:
        raise syntax_error(source, mark.start(), "a comment inside this comment is not read")
    return end


def without_block_comments(source: str) -> str:
    """Return the text with blanks in the place of each block comment. Lines stay where they are."""
    parts, done, at = [], 0, 0
    unclosed = set()
    while mark := _MARK.search(source, at):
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
