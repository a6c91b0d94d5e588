"""Ben-Or and Tiwari's interpolation: a polynomial with T terms, from 2 T + 2 of its values.

The values are at a base point times the powers of small primes, one for each variable. They obey a
linear recurrence whose roots are the monomials at those primes, and factoring shows the exponents.
"""

from collections.abc import Sequence
from functools import lru_cache
from itertools import count, islice
from math import prod
from typing import Any

from flint import fmpz, fmpz_mod_poly_ctx

from polyginv.arithmetic.rings.ring import Exponents

_polynomials = lru_cache(maxsize=16)(fmpz_mod_poly_ctx)


def small_primes(number: int) -> list[int]:
    return list(islice((n for n in count(2) if fmpz(n).is_prime()), number))


def _exponents(value: int, primes: Sequence[int]) -> Exponents | None:
    found = [0] * len(primes)
    for k, prime in enumerate(primes):
        while value and not value % prime:
            value, found[k] = value // prime, found[k] + 1
    return tuple(found) if value == 1 else None


class SparsePolynomial:
    """It collects `values` until they explain themselves, and then has its `terms`."""

    def __init__(self, base: Sequence[int], primes: Sequence[int], p: int) -> None:
        self.base, self.primes, self.p, self.values = base, primes, p, list[int]()
        self.terms: dict[Exponents, int] | None = None
        self._weights: dict[int, int] = {}  # by the roots of the recurrence

    def value(self, j: int) -> int:
        if j < len(self.values):
            return self.values[j]
        return sum(c * pow(root, j, self.p) for root, c in self._weights.items()) % self.p

    def is_found(self) -> bool:
        if self.terms is None and self.values:
            self.terms = self._find()
        return self.terms is not None

    def _find(self) -> dict[Exponents, int] | None:
        ring, p = _polynomials(self.p), self.p
        recurrence: Any = ring.minpoly([*self.values])
        if 2 * (length := recurrence.degree()) + 1 >= len(self.values):
            return None
        above = (recurrence * ring([*reversed(self.values[:length])])).right_shift(length)
        slope, terms = recurrence.derivative(), {}
        for root in recurrence.roots(multiplicities=False):
            if (exponents := _exponents(int(root), self.primes)) is None:
                raise ZeroDivisionError("the values are of no polynomial")
            self._weights[int(root)] = weight = int(above(root) / slope(root))
            at_base = prod(pow(x, e, p) for x, e in zip(self.base, exponents, strict=True) if e)
            terms[exponents] = weight * pow(at_base, -1, p) % p
        if len(terms) < length:
            raise ZeroDivisionError("the values are of no polynomial")
        return terms
