"""Find a polynomial with T terms from 2 T + 2 values, by Ben-Or and Tiwari's method.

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
    """Return the first `number` primes."""
    return list(islice((n for n in count(2) if fmpz(n).is_prime()), number))


def _exponents(value: int, primes: Sequence[int]) -> Exponents | None:
    """Return the exponent of each prime in `value`, or None if it is no product of these primes."""
    found = [0] * len(primes)
    for k, prime in enumerate(primes):
        while value and not value % prime:
            value //= prime
            found[k] += 1
    return tuple(found) if value == 1 else None


class SparsePolynomial:
    """The Ben-Or–Tiwari interpolation of one polynomial modulo p, with early termination.

    The caller appends to `values` until `is_found`, and then reads `terms`. The j-th value is taken
    where the k-th variable is base[k] * primes[k]^j.
    """

    def __init__(self, base: Sequence[int], primes: Sequence[int], p: int) -> None:
        self.base = base
        self.primes = primes
        self.p = p
        self.values: list[int] = []
        self.terms: dict[Exponents, int] | None = None
        self._weights: dict[int, int] = {}  # by the roots of the recurrence

    def value(self, j: int) -> int:
        """Return the j-th value. One beyond `values` is known only once the terms are found."""
        if j < len(self.values):
            return self.values[j]
        return sum(c * pow(root, j, self.p) for root, c in self._weights.items()) % self.p

    def is_found(self) -> bool:
        """Whether the values so far determine the polynomial. If so, `terms` is set."""
        if self.terms is None and self.values:
            self.terms = self._find()
        return self.terms is not None

    def _find(self) -> dict[Exponents, int] | None:
        """Return the terms, or None if the values are too few to confirm their recurrence.

        Raise `ZeroDivisionError`, as for an unlucky point, if its roots are not distinct monomials.
        """
        p = self.p
        ring = _polynomials(p)
        recurrence: Any = ring.minpoly([*self.values])
        length = recurrence.degree()
        if 2 * length + 1 >= len(self.values):
            return None
        # The weights are the residues of the generating function above / recurrence.
        above = (recurrence * ring([*reversed(self.values[:length])])).right_shift(length)
        slope = recurrence.derivative()
        terms = {}
        for root in recurrence.roots(multiplicities=False):
            exponents = _exponents(int(root), self.primes)
            if exponents is None:
                raise ZeroDivisionError("the values are of no polynomial")
            self._weights[int(root)] = weight = int(above(root) / slope(root))
            at_base = prod(pow(x, e, p) for x, e in zip(self.base, exponents, strict=True) if e)
            terms[exponents] = weight * pow(at_base, -1, p) % p
        if len(terms) < length:
            raise ZeroDivisionError("the values are of no polynomial")
        return terms
