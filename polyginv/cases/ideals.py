"""Ideals over the rational numbers, by reduced Gröbner bases in the graded reverse order."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import count
from math import lcm
from typing import Any

from flint import fmpz_mat, fmpz_mpoly_ctx, fmpz_mpoly_vec

from polyginv.arithmetic.rings.ring import Poly, Ring, sum_in_pairs
from polyginv.cases.bases import reduced_basis

_POWERS_TRIED = 4, 8, 16, 32


def simplicity(f: Poly) -> tuple[int, int]:
    return int(f.total_degree()), len(f)


def positions_in(*polys: Poly) -> list[int]:
    """Of the variables and the square roots that occur."""
    return sorted({k for f in polys for k, degree in enumerate(f.degrees()) if degree > 0})


class Ideal:
    """It takes and gives polynomials of the ring. Inside, they have one spare variable."""

    def __init__(self, ring: Ring, basis: Sequence[Poly] = ()) -> None:
        self.ring, self._basis = ring, sorted(basis, key=simplicity)
        self._context = fmpz_mpoly_ctx.get(("x", ring.width + 1), "degrevlex")
        self._spare = self._context.gen(ring.width)
        self._divisors = fmpz_mpoly_vec(self._basis, self._context)
        self._same: Any = {k: k for k in range(ring.width)}

    def _inside(self, f: Poly) -> Poly:
        return f.project_to_context(self._context, self._same)

    def _outside(self, f: Poly) -> Poly:
        return f.project_to_context(self.ring.context, self._same)

    def _remainder(self, f: Any) -> Any:
        """Up to a number."""
        return f.reduction_primitive_part(self._divisors) if self._basis and f else f

    @cached_property
    def generators(self) -> list[Poly]:
        """The simplest first."""
        return list(map(self._outside, self._basis))

    @property
    def is_whole(self) -> bool:
        return bool(self._basis) and self._basis[0].is_constant()

    @cached_property
    def is_linear(self) -> bool:
        return all(f.total_degree() < 2 for f in self._basis)

    @cached_property
    def variables(self) -> list[int]:
        return positions_in(*self._basis)

    def __contains__(self, f: Poly) -> bool:
        return not self._remainder(self._inside(f))

    def includes(self, other: Ideal) -> bool:
        return not any(map(self._remainder, other._basis))

    def _with(self, polys: Iterable[Poly]) -> Ideal:
        if not (new := [rest for f in polys if (rest := self._remainder(f))]):
            return self
        return Ideal(self.ring, reduced_basis(sorted(self._basis + new, key=simplicity)))

    def plus(self, polys: Iterable[Poly]) -> Ideal:
        return self._with(map(self._inside, polys))

    def has_a_power_of(self, f: Poly) -> bool:
        """By Rabinowitsch's trick."""
        if f in self or self.is_linear:
            return f in self
        return self._with([self._remainder(self._inside(f)) * self._spare - 1]).is_whole

    def reduced(self, polys: Iterable[Poly]) -> list[Poly]:
        """Their normal forms, all times one number."""
        if not self._basis:
            return list(polys)
        marked = (
            divmod(self._remainder(self._inside(f) + self._spare), self._spare) for f in polys
        )
        pairs = [(int(scale.leading_coefficient()), rest) for scale, rest in marked]
        common = lcm(*(scale for scale, _ in pairs))
        return [self._outside(rest) * (common // scale) for scale, rest in pairs]

    @cached_property
    def independent(self) -> set[int]:
        """A largest set of variables with no relation among them. Its size is the dimension."""

        def fewest(leads: list[set[int]], most: int) -> set[int] | None:
            """Variables of which each of these monomials has one."""
            if not leads or not most:
                return None if leads else set()
            choices = (
                (k, fewest([e for e in leads if k not in e], most - 1)) for k in min(leads, key=len)
            )
            return next(({k, *rest} for k, rest in choices if rest is not None), None)

        leads = [{k for k, d in enumerate(f.monomial(0)) if d} for f in self._basis]
        bound = next(found for most in count() if (found := fewest(leads, most)) is not None)
        return set(range(self.ring.width)) - bound

    def is_finite_in(self, positions: Iterable[int]) -> bool:
        """Whether these variables together take only finitely many values."""
        leads = [f.monomial(0) for f in self._basis]
        return all(any(e[k] == sum(e) for e in leads) for k in positions)

    def minimal_polynomial(self, position: int) -> Poly | None:
        """The first relation among the powers of a variable, unless that is a late one."""
        for length in _POWERS_TRIED:
            powers = [self.ring.gen(position) ** k for k in range(length)]
            rests = [f.to_dict() for f in self.reduced(powers)]
            rows = [[rest.get(e, 0) for rest in rests] for e in set().union(*rests)]
            weights, nullity = fmpz_mat(rows).nullspace()
            if nullity:
                return sum_in_pairs([weights[k, 0] * f for k, f in enumerate(powers)]).primitive()[
                    1
                ]
        return None
