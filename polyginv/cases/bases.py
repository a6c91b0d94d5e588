"""Reduced Gröbner bases over the rational numbers.

FLINT finds the small ones. Its coefficients swell on the way to a larger one, which is therefore
lifted from the bases modulo random primes.
"""

from random import SystemRandom
from typing import Any

from flint import fmpz_mpoly_vec

from polyginv.algorithms.groebner import Module, Term, terms_of
from polyginv.arithmetic.rings.lifting import Coefficients, Lift
from polyginv.arithmetic.rings.primes import split_primes
from polyginv.arithmetic.rings.ring import Exponents, Poly, terms
from polyginv.arithmetic.rings.sizes import check_work

ADVICE = "split fewer variables with parameters="

_SMALL = 450, 120, 120  # members, terms of one, and bits of a coefficient
_TERM_WORK = 2 * 10**6  # for each term of the basis, times its members or the primes


def _modulo(polys: list[Poly], prime: int) -> list[dict[Exponents, int]]:
    module = Module(polys[0].context().nvars(), prime)
    module.completed(module.vector({Term(e, 0): int(c) for e, c in terms(f)}) for f in polys)
    found = map(module.with_reduced_tail, module.minimal_basis())
    return [
        {t.exponents: int(c) for t, c in zip(terms_of(f), f.coeffs(), strict=True)} for f in found
    ]


def _lifted(polys: list[Any]) -> list[Poly]:
    """Return the reduced basis, lifted from the bases modulo random primes."""
    context = polys[0].context()

    def accept(*members: Coefficients) -> list[Poly] | None:
        basis: Any = fmpz_mpoly_vec(list(map(context.from_dict, members)), context)
        contains_all = not any(f.reduction_primitive_part(basis) for f in polys)
        return list(basis) if contains_all and basis.is_groebner() else None

    lift = Lift(accept)
    primes = split_primes((), SystemRandom().randrange(2**61, 2**62))
    work = 0
    while True:
        prime = next(primes).prime
        images = _modulo(polys, prime)
        # No order of the leading monomials singles out the lucky primes. This one only keeps
        # different shapes apart; a random prime of this size is all but never unlucky.
        shape = len(images), [next(iter(image)) for image in images]
        if basis := lift.add(prime, shape, *images):
            return basis
        work += _TERM_WORK * sum(map(len, images))
        check_work(work, "a Gröbner basis", ADVICE)


def reduced_basis(polys: list[Poly]) -> list[Poly]:
    """Of nonzero polynomials in the graded reverse order."""
    check_work(_TERM_WORK * len(polys) * sum(map(len, polys)), "a Gröbner basis", ADVICE)
    given: Any = fmpz_mpoly_vec(polys, polys[0].context())
    found, done = given.buchberger_naive(limits=_SMALL)
    return list(found.autoreduction()) if done else _lifted(polys)
