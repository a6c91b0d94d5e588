"""The rings that a script declares. Only ordinary polynomials and their fractions pass."""

from itertools import pairwise

from polyginv.errors import UnsupportedError
from polyginv.formats.reading.brackets import Tokens, has_outside, names_in, outside, text_of
from polyginv.formats.reading.operations import has_matrix

NUMBER_RINGS = ("ZZ", "QQ", "RR", "CC", "RDF", "CDF", "SR", "AA", "QQbar")
_GENERATORS = {"gen", "gens"}
_MAKERS = {"PolynomialRing", "LaurentPolynomialRing", "FractionField", "Frac", "FunctionField"}
_MAKERS |= {"RationalField", "IntegerRing", "RealField", "ComplexField", "fraction_field"}
_MAKERS |= _GENERATORS


def unsupported_ring(text: str) -> UnsupportedError:
    """Return the error for a statement that sets a finite, a quotient or a noncommuting ring."""
    return UnsupportedError(
        f"the ring of {text[:60]} is not supported: only polynomials that commute are, in "
        "characteristic 0 and with no quotient"
    )


def _called(value: Tokens) -> set[str]:
    return names_in([word for word, after in pairwise(value) if after.kind == "("])


def _is_ordinary(value: Tokens, others: set[str]) -> bool:
    """Whether the ring is made by known functions, with no quotient, from none of `others`."""
    variables = next((k for k in outside(value) if value[k].kind == "["), len(value))
    has_operator = any(token.kind in ("+", "-", "*", "/", "^") for token in value)
    bases = names_in(value[:variables])
    return _called(value) <= _MAKERS and not has_operator and bases.isdisjoint({"GF", *others})


def ring_declarations(pieces: list[Tokens]) -> set[int]:
    """Return where in the text each statement begins that assigns a ring or its generators.

    Raises for a ring that is not known to be supported, since it may change any later entry.
    """
    rings, others, starts = {*NUMBER_RINGS, "GF"}, set[str](), set()
    for piece in pieces:
        if text_of(piece[:2]) == "modulus:" and text_of(piece[2:]) != "false":  # Maxima's
            raise unsupported_ring(text_of(piece))
        sign = next((k for k in outside(piece) if piece[k].kind == "="), None)
        if not sign:
            rings -= names_in(piece) if piece[0].text == "syms" else set()
            continue
        target, value = piece[:sign], piece[sign + 1 :]
        mentions_ring = not rings.isdisjoint(names_in(value)) and not has_matrix(value)
        is_made = bool(value) and value[0].text in _MAKERS & _called(value)
        has_generators = bool(_called(value) & _GENERATORS) or has_outside(target, "<")
        if not (mentions_ring or is_made or has_generators):
            rings -= names_in(target)
            others |= names_in(target)
            continue
        if not _is_ordinary(value, others):
            raise unsupported_ring(text_of(piece))
        if not _called(value) & _GENERATORS:
            rings.add(target[0].text)
            others.discard(target[0].text)
        if len(value) > 1 or len(target) > 1:  # in a = CC, the name may be that of a variable
            starts.add(piece[0].start)
    return starts
