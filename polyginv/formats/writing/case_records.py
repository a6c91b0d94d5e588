"""The result of `by_cases`, saved as JSON data and read back (docs/formats.md)."""

from typing import Any, NamedTuple

from polyginv.arithmetic.fields.conjugation import DOMAINS
from polyginv.arithmetic.fields.fraction import Fraction, generator
from polyginv.arithmetic.fields.symbols import Symbol
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.formats.writing.records import FORMAT, decode, encode, expect, reading_record

KINDS = "pinv", "drazin", "group_inverse", "inv", "rank", "nullspace", "solve"

# The ways to state an algebraic set: by its own equations, then perhaps by those of each part.
Ways = list[tuple[Fraction, ...]]


class CaseData(NamedTuple):
    """One case: it holds on the set `zero`, outside the set `nonzero`.

    `value` is a matrix, a rank, or None if no result exists. For "solve" it is one solution, with
    the projector onto the null space beside it.
    """

    zero: Ways
    nonzero: Ways
    value: FractionMatrix | int | None


class CasesData(NamedTuple):
    """All cases of one problem, with the shape of the widest result and each parameter's domain."""

    kind: str
    shape: tuple[int, int]
    domains: dict[Symbol, str]
    cases: list[CaseData]


def _encode_row(entries: tuple[Fraction, ...]) -> dict[str, Any]:
    return encode(FractionMatrix.of([entries], len(entries)), "matrix")


def encode_cases(data: CasesData) -> dict[str, Any]:
    """Return the record of a list of cases."""
    cases = [
        {
            "zero": list(map(_encode_row, zero)),
            "nonzero": list(map(_encode_row, nonzero)),
            "value": encode(x, "matrix") if isinstance(x, FractionMatrix) else x,
        }
        for zero, nonzero, x in data.cases
    ]
    return {
        "format": FORMAT,
        "version": 3,
        "type": "cases",
        "kind": data.kind,
        "parameters": _encode_row(tuple(map(generator, data.domains))),
        "domains": list(data.domains.values()),
        "shape": list(data.shape),
        "cases": cases,
    }


def _decode_polynomials(record: Any) -> tuple[Fraction, ...]:
    found = tuple(decode(record)[0].entries())
    expect(
        all(f.is_polynomial() and f.field.used_symbols(f.pair) for f in found),
        "a condition is no polynomial",
    )
    return found


def _decode_ways(records: Any) -> Ways:
    whole, *parts = map(_decode_polynomials, records)
    expect(all(parts), "a part has no equation")
    return [whole, *parts]


def _decode_value(kind: str, shape: tuple[int, int], item: Any) -> FractionMatrix | int | None:
    """Return the saved result of one case, after checking it against the kind and the shape."""
    if not isinstance(item, dict):
        if kind == "rank":
            valid = type(item) is int and item >= 0
        else:
            valid = item is None and kind in ("inv", "group_inverse", "solve")
        expect(valid, "a result is missing")
        return None if item is None else int(item)
    x = decode(item)[0]
    height, width = shape
    if kind == "nullspace":
        fits = x.width <= width
    else:
        fits = x.width == (width + height if kind == "solve" else width)
    expect(kind != "rank" and fits and x.height == height, "a result does not fit")
    return x


def decode_cases(record: dict[str, Any]) -> CasesData:
    """Return the cases of a record, or raise `ParseError` if it is damaged."""
    with reading_record(record):
        kind = record["kind"]
        shape = record["shape"]
        domains = record["domains"]
        height, width = shape
        known = kind in KINDS and all(name in DOMAINS for name in domains)
        expect(
            known and bool(record["cases"]) and type(height) is type(width) is int,
            "the cases are malformed",
        )
        symbols = (
            x.field.used_symbols(x.pair)[0] for x in _decode_polynomials(record["parameters"])
        )
        cases = [
            CaseData(
                _decode_ways(c["zero"]),
                _decode_ways(c["nonzero"]),
                _decode_value(kind, (height, width), c["value"]),
            )
            for c in record["cases"]
        ]
        return CasesData(kind, (height, width), dict(zip(symbols, domains, strict=True)), cases)
