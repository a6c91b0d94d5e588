"""Monic factors in one variable. The rest are parameters."""

from collections.abc import Iterable, Iterator

from polyginv.arithmetic.fields.fraction import Fraction, fraction
from polyginv.arithmetic.rings.factor import factorization
from polyginv.arithmetic.univariate.polynomials import degree, divide, gcd_cofactor, leading


def _square_free_parts(f: Fraction, position: int) -> Iterator[tuple[Fraction, int]]:
    """By Euclid's algorithm, which sees that sqrt(a)² is a where factoring does not."""
    if f.field.is_free:
        yield f, 1
        return
    rest = gcd_cofactor(f, fraction(f.field, f.num.derivative(position)), position)[0]
    simple, power = divide(f, rest, position)[0], 1
    while degree(simple, position) > 0:
        repeated = gcd_cofactor(simple, rest, position)[0]
        yield divide(simple, repeated, position)[0], power
        simple, rest, power = repeated, divide(rest, repeated, position)[0], power + 1


def monic_factors(f: Fraction, position: int) -> list[tuple[Fraction, int]]:
    """Of a polynomial, with their multiplicities, by rising degree."""
    found = [
        (fraction(f.field, g), power * outer)
        for part, outer in _square_free_parts(f, position)
        for g, power in factorization(f.field.ring, part.num)
        if g.degrees()[position] > 0
    ]
    found.sort(key=lambda pair: degree(pair[0], position))
    return [(g / leading(g, position), power) for g, power in found]


def coprime_factors(polys: Iterable[Fraction], position: int) -> list[Fraction]:
    """Monic and square-free, and each polynomial is a product of their powers."""
    waiting = list(dict.fromkeys(g for f in polys for g, _ in monic_factors(f, position)))
    if all(f.field.is_free for f in waiting):
        return waiting
    found = list[Fraction]()
    while waiting:
        f = waiting.pop(0)
        for g in found:
            if degree(common := gcd_cofactor(f, g, position)[0], position) > 0:
                found.remove(g)
                parts = common, divide(f, common, position)[0], divide(g, common, position)[0]
                waiting += [h for h in parts if degree(h, position) > 0]
                break
        else:
            found.append(f)
    return found
