"""Irreducible factors over the coefficient field, by Trager's method of norms."""

from collections.abc import Iterable, Iterator
from itertools import count

from flint import fmpq_mpoly_ctx

from .field import Field
from .ratio import ratio
from .ring import Poly, content
from .sizes import check_work, extent

_FACTORING_WORK = 1000  # times the cube of the degree


def _gcd(field: Field, f: Poly, g: Poly) -> Poly:
    return ratio(field, f, ratio(field, f, g).num).num


def _rational_factors(f: Poly) -> list[tuple[Poly, int]]:
    core = f / f.term_content()
    check_work(
        _FACTORING_WORK * max(extent([core]).degrees, default=0) ** 3,
        "factoring",
        "lower the degree",
    )
    # python-flint 0.9 overflows as it sorts the factors of an integer polynomial; not so over Q.
    context = f.context()
    over_q = fmpq_mpoly_ctx.get(context.names(), "lex").from_dict(f.to_dict())
    return [
        (context.from_dict({e: c.p for e, c in g.terms()}), power)  # they are primitive
        for g, power in over_q.factor()[1]
    ]


def _split(field: Field, f: Poly) -> Iterator[Poly]:
    """f is square-free, and its factors are conjugate. A shift makes their norms differ."""
    ring, position = field.ring, field.used([f])[0]
    if f.degrees()[position] == 1:
        yield f
        return
    roots = range(ring.size, ring.width)

    def shifted(g: Poly, by: Poly) -> Poly:
        result, parts = ring.zero, ring.coefficients_in(g, position)
        for power in range(max(parts), -1, -1):
            result = ring.mul(result, ring.gen(position) + by) + parts.get(power, ring.zero)
        return result

    for c in count():
        shift = sum((ring.gen(k) * c**power for power, k in enumerate(roots, 1)), ring.zero)
        norm = shifted(f, shift)
        for k in roots:
            norm = ring.mul(norm, ring.flip(norm, k))
        if not norm.gcd(norm.derivative(position)).is_constant():
            continue
        for g, _ in _rational_factors(norm)[:-1]:
            yield (factor := _gcd(field, f, shifted(g, -shift)))
            f = ratio(field, f, factor).num
        yield f
        return


def irreducible_factors(field: Field, polys: Iterable[Poly]) -> list[Poly]:
    """Each factor of any of the polynomials once, scaled as a denominator is."""
    ring, found = field.ring, list[Poly]()
    for f in polys:
        for known in found:
            while not ring.is_number(f) and ring.is_number((rest := ratio(field, f, known)).den):
                f = rest.num
        for g, _ in _rational_factors(ring.rationalize(f)[1]):
            parts = _split(field, _gcd(field, f, g)) if ring.radicals else [g]
            found += [ratio(field, ring.one, part).den for part in parts]
    return [f / content(f) for f in found]
