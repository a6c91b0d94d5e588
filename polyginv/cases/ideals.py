"""Ideals over the rational numbers, by reduced Gröbner bases in the graded reverse order.

FLINT finds a small basis. Its coefficients swell on the way to a larger one, which is therefore
lifted from the bases modulo random primes.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import count
from math import lcm
from random import SystemRandom
from typing import Any

from flint import fmpz_mat, fmpz_mpoly_ctx, fmpz_mpoly_vec

from polyginv.algorithms.groebner import Module, ModuleTerm, terms_of
from polyginv.arithmetic.rings.lifting import Coefficients, Lift
from polyginv.arithmetic.rings.primes import split_primes
from polyginv.arithmetic.rings.ring import Exponents, Poly, Ring, sum_in_pairs, terms
from polyginv.arithmetic.rings.sizes import check_work

ADVICE = "split fewer variables with parameters="

_FLINT_LIMITS = 450, 120, 120  # members of a basis, terms of one, and bits of a coefficient
_TERM_WORK = 2 * 10**6  # for each term of the basis, times its members or the primes
_POWERS_TRIED = 4, 8, 16, 32  # how many powers of a variable are searched for a relation


def _basis_modulo(polys: list[Poly], prime: int) -> list[dict[Exponents, int]]:
    """Return the coefficients of each member of the reduced basis modulo a prime."""
    module = Module(polys[0].context().nvars(), prime)
    module.completed(module.vector({ModuleTerm(e, 0): int(c) for e, c in terms(f)}) for f in polys)
    found = map(module.with_reduced_tail, module.minimal_basis())
    return [
        {t.exponents: int(c) for t, c in zip(terms_of(f), f.coeffs(), strict=True)} for f in found
    ]


def _lifted_basis(polys: list[Any]) -> list[Poly]:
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
        images = _basis_modulo(polys, prime)
        # No order of the leading monomials singles out the lucky primes. This one only keeps
        # different shapes apart; a random prime of this size is all but never unlucky.
        shape = len(images), [next(iter(image)) for image in images]
        if basis := lift.add(prime, shape, *images):
            return basis
        work += _TERM_WORK * sum(map(len, images))
        check_work(work, "a Gröbner basis", ADVICE)


def _reduced_basis(polys: list[Poly]) -> list[Poly]:
    """Return the reduced Gröbner basis of the ideal of these nonzero polynomials."""
    check_work(_TERM_WORK * len(polys) * sum(map(len, polys)), "a Gröbner basis", ADVICE)
    given: Any = fmpz_mpoly_vec(polys, polys[0].context())
    found, done = given.buchberger_naive(limits=_FLINT_LIMITS)
    return list(found.autoreduction()) if done else _lifted_basis(polys)


def simplicity(f: Poly) -> tuple[int, int]:
    """Return the key that sorts polynomials by degree, and then by length."""
    return int(f.total_degree()), len(f)


def positions_in(*polys: Poly) -> list[int]:
    """Return the positions of the variables and the square roots that occur."""
    return sorted({k for f in polys for k, degree in enumerate(f.degrees()) if degree > 0})


def _hitting_set(sets: list[set[int]], most: int) -> set[int] | None:
    """Return at most so many elements of which each set has one, or None if there are none."""
    if not sets:
        return set()
    if not most:
        return None
    for k in min(sets, key=len):
        rest = _hitting_set([other for other in sets if k not in other], most - 1)
        if rest is not None:
            return {k, *rest}
    return None


class Ideal:
    """An ideal of a ring, in which square roots count as variables. `Ideal(ring)` is zero.

    The methods take and return polynomials of the ring. The basis is kept in a context of its own,
    with the graded reverse order and one spare variable.
    """

    def __init__(self, ring: Ring, basis: Sequence[Poly] = ()) -> None:
        self.ring = ring
        self._basis = sorted(basis, key=simplicity)
        self._context = fmpz_mpoly_ctx.get(("x", ring.width + 1), "degrevlex")
        self._spare = self._context.gen(ring.width)
        self._divisors = fmpz_mpoly_vec(self._basis, self._context)
        self._same_positions: Any = {k: k for k in range(ring.width)}

    def _inside(self, f: Poly) -> Poly:
        return f.project_to_context(self._context, self._same_positions)

    def _outside(self, f: Poly) -> Poly:
        return f.project_to_context(self.ring.context, self._same_positions)

    def _remainder(self, f: Any) -> Any:
        """Return the normal form of an inside polynomial, up to a number."""
        return f.reduction_primitive_part(self._divisors) if self._basis and f else f

    @cached_property
    def generators(self) -> list[Poly]:
        """The reduced Gröbner basis, with the simplest member first."""
        return list(map(self._outside, self._basis))

    @property
    def has_one(self) -> bool:
        """Whether the ideal contains 1, and so has no zeros."""
        return bool(self._basis) and self._basis[0].is_constant()

    @cached_property
    def is_linear(self) -> bool:
        """Whether all generators are linear, so that the ideal is its own radical."""
        return all(f.total_degree() < 2 for f in self._basis)

    @cached_property
    def variables(self) -> list[int]:
        """The positions of the variables and the square roots in the generators."""
        return positions_in(*self._basis)

    def __contains__(self, f: Poly) -> bool:
        return not self._remainder(self._inside(f))

    def includes(self, other: Ideal) -> bool:
        """Whether the other ideal is a subset, so that its zeros include those of this one."""
        return not any(map(self._remainder, other._basis))

    def _with(self, polys: Iterable[Poly]) -> Ideal:
        new = list(filter(None, map(self._remainder, polys)))
        if not new:
            return self
        return Ideal(self.ring, _reduced_basis(sorted(self._basis + new, key=simplicity)))

    def plus(self, polys: Iterable[Poly]) -> Ideal:
        """Return the ideal with these further generators; the same object if it has them all."""
        return self._with(map(self._inside, polys))

    def has_a_power_of(self, f: Poly) -> bool:
        """Whether f is in the radical, by Rabinowitsch's trick."""
        if f in self or self.is_linear:
            return f in self
        return self._with([self._remainder(self._inside(f)) * self._spare - 1]).has_one

    def reduced(self, polys: Iterable[Poly]) -> list[Poly]:
        """Return the normal forms of these polynomials, all times one number."""
        if not self._basis:
            return list(polys)
        # FLINT scales each remainder by a number, which the spare variable records.
        marked = (
            divmod(self._remainder(self._inside(f) + self._spare), self._spare) for f in polys
        )
        pairs = [(int(scale.leading_coefficient()), rest) for scale, rest in marked]
        common = lcm(*(scale for scale, _ in pairs))
        return [self._outside(rest) * (common // scale) for scale, rest in pairs]

    @cached_property
    def independent(self) -> set[int]:
        """A largest set of variables with no relation among them. Its size is the dimension."""
        leads = [{k for k, d in enumerate(f.monomial(0)) if d} for f in self._basis]
        attempts = (_hitting_set(leads, most) for most in count())
        bound = next(found for found in attempts if found is not None)
        return set(range(self.ring.width)) - bound

    def is_finite_in(self, positions: Iterable[int]) -> bool:
        """Whether these variables together take only finitely many values."""
        leads = [f.monomial(0) for f in self._basis]
        return all(any(e[k] == sum(e) for e in leads) for k in positions)

    def minimal_polynomial(self, position: int) -> Poly | None:
        """Return the member of lowest degree in this variable alone, or None if none is found."""
        for length in _POWERS_TRIED:
            powers = [self.ring.gen(position) ** k for k in range(length)]
            rests = [f.to_dict() for f in self.reduced(powers)]
            rows = [[rest.get(e, 0) for rest in rests] for e in set().union(*rests)]
            weights, nullity = fmpz_mat(rows).nullspace()
            if nullity:
                relation = sum_in_pairs([weights[k, 0] * f for k, f in enumerate(powers)])
                return relation.primitive()[1]
        return None
