"""Factor polynomials over Q with square roots, by Trager's method of norms."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import count

from flint import fmpq_mpoly_ctx

from polyginv.arithmetic.rings.lowest_terms.one_fraction import lowest_terms, rescale
from polyginv.arithmetic.rings.ring import Poly, Ring, content, ring_of
from polyginv.arithmetic.rings.sizes import check_work, extent

_FACTORING_WORK = 1000  # times the cube of the degree


def _gcd(ring: Ring, f: Poly, g: Poly) -> Poly:
    return _without(ring, f, _without(ring, f, g))


def _without(ring: Ring, f: Poly, g: Poly) -> Poly:
    """Return f divided by its gcd with g, up to a number."""
    return lowest_terms(ring, f, g)[0]


def _rational_factors(f: Poly) -> list[tuple[Poly, int]]:
    """Return FLINT's factors of f with their multiplicities. Square roots count as variables."""
    core = f / f.term_content()
    check_work(
        _FACTORING_WORK * max(extent([core]).degrees, default=0) ** 3,
        "factoring",
        "lower the degree",
    )
    with suppress(OverflowError):
        return f.factor()[1]
    # python-flint 0.9 overflows as it sorts factors with long integer coefficients; not so over Q.
    context = f.context()
    over_q = fmpq_mpoly_ctx.get(context.names(), "lex").from_dict(f.to_dict())
    return [
        (context.from_dict({e: c.p for e, c in g.terms()}), power)  # they are primitive
        for g, power in over_q.factor()[1]
    ]


def _split(ring: Ring, f: Poly) -> Iterator[Poly]:
    """Yield the irreducible factors of a square-free f whose factors are conjugate.

    A variable is shifted until the norm is square-free. Then each factor of the norm gives one of
    f.
    """
    position = next(k for k, degree in enumerate(f.degrees()) if degree)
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
            factor = _gcd(ring, f, shifted(g, -shift))
            yield factor
            f = _without(ring, f, factor)
        yield f
        return


def _divided_out(ring: Ring, f: Poly, factor: Poly) -> tuple[Poly, int]:
    """Return f without the highest power of the factor, up to a number, and that exponent."""
    power = 0
    while not ring.is_number(f):
        quotient, rest = lowest_terms(ring, f, factor)
        if not ring.is_number(rest):
            break
        f = quotient
        power += 1
    return f, power


def irreducible_factors(ring: Ring, polys: Iterable[Poly]) -> list[Poly]:
    """Return each factor of any of the polynomials once, irreducible over all the ring's roots.

    The factors are primitive, and their leading coefficients are positive integers.
    """
    found: list[Poly] = []
    for f in polys:
        for known in found:
            f, _ = _divided_out(ring, f, known)
        for g, _ in _rational_factors(ring.rationalize(f)[1]):
            parts = _split(ring, _gcd(ring, f, g)) if ring.radicals else [g]
            found += [rescale(ring, ring.one, part)[1] for part in parts]
    return [f / content(f) for f in found]


def factorization(ring: Ring, f: Poly) -> list[tuple[Poly, int]]:
    """Return the factors of f with their multiplicities. Numbers are left out.

    The factors are irreducible over the square roots that occur in f, not over all of the ring's.
    """
    found = [(g, power) for g, power in _rational_factors(f) if not ring.is_number(g)]
    roots = ring.roots_in(f)
    if not roots:
        return found
    own = ring_of(ring.size, tuple(ring.radicals[k - ring.size] for k in roots))
    back = [*range(ring.size), *roots]
    there = [back.index(k) if k in back else 0 for k in range(ring.width)]
    parts = [(ring.move(g, own, there), power) for g, power in found]
    found = []
    for factor in irreducible_factors(own, (g for g, _ in parts)):
        times = sum(power * _divided_out(own, g, factor)[1] for g, power in parts)
        found.append((own.move(factor, ring, back), times))
    return found
