"""The saved form of a matrix: plain JSON data, also used for pickling. See docs/formats.md."""

import re
from itertools import islice
from typing import Any

from flint import fmpz

from ..errors import ParseError, PolyginvError, located, shown
from ..fields.field import Conjugate, Exponential, Field, Generator, field_of, sorted_monomial
from ..fields.fraction import fraction
from ..fields.functions import root_of
from ..fields.symbols import PI, Symbol
from ..fields.timebase import timebase_of
from ..matrices.fraction_matrix import FractionMatrix
from ..rings.ring import Poly, terms
from ..rings.sharing import numbered
from ..rings.sizes import check_shape
from ..writing import origins

FORMAT, VERSION = "polyginv", 1
TYPES = ("matrix", "scalar", "effective")
_SPELLINGS = ("exp", "decay", "pair")

_LARGEST_EXPONENT = 2**62  # the limits on input do not apply: results can be past them


def encode_poly(f: Poly) -> list[list[str | int]]:
    return [[str(c), *e] for e, c in terms(f)]


def encode(matrix: FractionMatrix, kind: str) -> dict[str, Any]:
    field = matrix.field
    index = {symbol: k for k, symbol in enumerate(field.symbols)}

    def variable(symbol: Symbol) -> dict[str, Any]:
        origin = {} if symbol.origin is None else {"sympy": origins.encode(symbol.origin)}
        return {"name": symbol.name, **origin}

    def generator(g: Generator) -> dict[str, Any]:
        if isinstance(g, Exponential):
            monomial = [[generator(v), e] for v, e in g.monomial]
            extra = {"divisor": g.divisor, "spelling": _SPELLINGS[g.spelling]}
            return {"exp": monomial, "radicand": g.radicand, **extra}
        if isinstance(g, Conjugate):
            return {"conj": index[g.symbol]}
        return {"variable": index[g]} if isinstance(g, Symbol) else {"constant": g.name}

    polys, places = numbered(f for entry in matrix.entries() for f in entry.pair)
    pairs = map(list, zip(places[::2], places[1::2], strict=True))
    return {
        "format": FORMAT,
        "version": VERSION,
        "type": kind,
        "shape": list(matrix.shape),
        "variables": [variable(symbol) for symbol in field.symbols],
        "declared": len(field.declared),
        "generators": [generator(g) for g in field.generators],
        "roots": list(field.radicals),
        **({"dt": field.timebase.dt} if field.timebase else {}),
        "polynomials": [encode_poly(f) for f in polys],
        "entries": [list(islice(pairs, matrix.width)) for _ in matrix.rows],
    }


def decode(record: Any) -> tuple[FractionMatrix, str]:
    if not isinstance(record, dict) or record.get("format") != FORMAT:
        raise ParseError(f'this JSON object lacks "format": "{FORMAT}"')
    if record.get("version") != VERSION:
        raise ParseError(
            f"the file has format version {record.get('version')!r}, and this release reads "
            f"version {VERSION}; upgrade polyginv"
        )
    try:
        return _decode(record)
    except PolyginvError:
        raise
    except (LookupError, TypeError, ValueError, AttributeError, ArithmeticError) as error:
        raise ParseError(f"the saved data is damaged ({type(error).__name__}: {error})") from error


def _expect(condition: bool, what: str) -> None:
    if not condition:
        raise ParseError(f"the saved data is damaged: {what}")


def _integer(value: Any, least: float = 0) -> int:
    _expect(type(value) is int and value >= least, f"{shown(value)} is no valid count or exponent")
    return int(value)


def _decode_field(record: dict[str, Any]) -> Field:
    symbols = []
    for item in record["variables"]:
        _expect(isinstance(item["name"], str) and item["name"] != "", "a variable has no name")
        _expect(item["name"].isprintable(), "a variable's name is not printable")
        symbols.append(
            Symbol(item["name"], origins.decode(item["sympy"]) if "sympy" in item else None)
        )

    def generator(item: Any, inner: bool = False) -> Any:
        if "exp" in item and not inner:
            factors = [(generator(v, True), _integer(e, -(2**60))) for v, e in item["exp"]]
            radicand = _integer(item["radicand"], float("-inf"))
            _expect(root_of(radicand).num.leading_coefficient() == 1, "a radicand has a square")
            _expect(len({v for v, e in factors if e}) == len(factors), "a monomial is not reduced")
            _expect((radicand, factors) != (-1, [(PI, 1)]), "exp(I*pi) is no generator")
            spelling = _SPELLINGS.index(item["spelling"])
            return Exponential(
                radicand, sorted_monomial(factors), _integer(item["divisor"], 1), spelling
            )
        if "conj" in item:
            return Conjugate(symbols[_integer(item["conj"])])
        return PI if item.get("constant") == PI.name else symbols[_integer(item["variable"])]

    generators = tuple(generator(item) for item in record["generators"])
    radicals = tuple(_integer(d, -1) for d in record["roots"])
    _expect(all(root_of(d).field.radicals == (d,) for d in radicals), "a root is not of a prime")
    _expect(isinstance(record.get("dt"), int | float | None), "dt is no number")
    timebase = timebase_of(record["dt"]) if "dt" in record else None
    field = field_of(generators, radicals, symbols[: _integer(record["declared"])], timebase)
    _expect((field.generators, field.radicals) == (generators, radicals), "generators out of order")
    return field


def decode_poly(field: Field, items: Any) -> Poly:
    ring, found = field.ring, {}
    for coefficient, *exponents in items:
        _expect(re.fullmatch(r"-?[0-9]+", coefficient) is not None, "a coefficient is no integer")

        key = tuple(map(_integer, exponents))
        _expect(len(key) == ring.width and key not in found, "a term has wrong exponents")
        _expect(max(key[ring.size :], default=0) < 2, "a square root is squared")
        _expect(max(key, default=0) < _LARGEST_EXPONENT, "an exponent is too large")
        found[key] = fmpz(coefficient)
    return ring.from_terms(found)


def _decode(record: dict[str, Any]) -> tuple[FractionMatrix, str]:
    kind, (height, width) = record["type"], map(_integer, record["shape"])
    check_shape(height, width)
    _expect(kind in TYPES and (kind != "scalar" or height == width == 1), "the type is wrong")
    lengths = [len(row) for row in record["entries"]]
    _expect(len(lengths) == height and set(lengths) <= {width}, "the entries do not fit the shape")
    field = _decode_field(record)
    polys = [decode_poly(field, items) for items in record["polynomials"]]
    rows = []
    for i, row in enumerate(record["entries"]):
        with located(f"row {i}"):
            rows.append([fraction(field, polys[_integer(p)], polys[_integer(q)]) for p, q in row])
    return FractionMatrix(field, rows, width), kind
