"""The saved form of a list of cases. See docs/formats.md."""

from typing import Any, NamedTuple

from polyginv.arithmetic.fields.conjugation import DOMAINS
from polyginv.arithmetic.fields.fraction import Fraction, generator
from polyginv.arithmetic.fields.symbols import Symbol
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.formats.writing.records import FORMAT, decode, encode, expect, reading_record

KINDS = "pinv", "drazin", "group_inverse", "inv", "rank", "nullspace", "solve"

Ways = list[tuple[Fraction, ...]]  # the equations of a set, and perhaps those of each of its parts


class CaseData(NamedTuple):
    zero: Ways
    nonzero: Ways
    value: FractionMatrix | int | None  # of solutions: one, beside the projector onto the others


class CasesData(NamedTuple):
    kind: str
    shape: tuple[int, int]  # of the widest result
    domains: dict[Symbol, str]  # of the parameters
    cases: list[CaseData]


def _row(entries: tuple[Fraction, ...]) -> dict[str, Any]:
    return encode(FractionMatrix.of([entries], len(entries)), "matrix")


def encode_cases(data: CasesData) -> dict[str, Any]:
    cases = [
        {
            "zero": list(map(_row, zero)),
            "nonzero": list(map(_row, nonzero)),
            "value": encode(x, "matrix") if isinstance(x, FractionMatrix) else x,
        }
        for zero, nonzero, x in data.cases
    ]
    head = {"format": FORMAT, "version": 3, "type": "cases", "kind": data.kind}
    parameters = {"parameters": _row(tuple(map(generator, data.domains)))}
    return (
        head
        | parameters
        | {"domains": list(data.domains.values()), "shape": list(data.shape), "cases": cases}
    )


def _polynomials(record: Any) -> tuple[Fraction, ...]:
    found = tuple(decode(record)[0].entries())
    expect(
        all(f.is_polynomial() and f.field.used_symbols(f.pair) for f in found),
        "a condition is no polynomial",
    )
    return found


def _ways(records: Any) -> Ways:
    whole, *parts = map(_polynomials, records)
    expect(all(parts), "a part has no equation")
    return [whole, *parts]


def _value(kind: str, shape: tuple[int, int], item: Any) -> FractionMatrix | int | None:
    if not isinstance(item, dict):
        may_lack = kind in ("inv", "group_inverse", "solve")
        expect(
            type(item) is int and item >= 0 if kind == "rank" else may_lack and item is None,
            "a result is missing",
        )
        return None if item is None else int(item)
    x, (height, width) = decode(item)[0], shape
    fits = (
        x.width <= width if kind == "nullspace" else x.width == width + height * (kind == "solve")
    )
    expect(kind != "rank" and fits and x.height == height, "a result does not fit")
    return x


def decode_cases(record: dict[str, Any]) -> CasesData:
    with reading_record(record):
        kind, (height, width), domains = record["kind"], record["shape"], record["domains"]
        known = kind in KINDS and all(name in DOMAINS for name in domains)
        expect(
            known and bool(record["cases"]) and type(height) is type(width) is int,
            "the cases are malformed",
        )
        symbols = (x.field.used_symbols(x.pair)[0] for x in _polynomials(record["parameters"]))
        cases = [
            CaseData(
                _ways(c["zero"]),
                _ways(c["nonzero"]),
                _value(kind, (height, width), c["value"]),
            )
            for c in record["cases"]
        ]
        return CasesData(kind, (height, width), dict(zip(symbols, domains, strict=True)), cases)
