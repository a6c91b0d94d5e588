"""Gröbner bases of modules modulo a prime, by Buchberger's algorithm.

Modulo a prime, coefficients cannot swell. Callers use these bases to decide questions and to find
the shape of an exact answer, or lift them to the rational numbers.

A vector is stored as one FLINT polynomial, whose exponents are a block, the partial sums of the
true exponents, and the position in the vector. FLINT's lexicographic order on those is the order
wanted: the higher block first, then graded reverse lexicographic, and then by position.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from heapq import heappop, heappush
from itertools import accumulate
from math import inf
from operator import le, sub
from typing import Any, NamedTuple

from flint import fmpz_mod_mpoly, fmpz_mod_mpoly_ctx

from polyginv.arithmetic.rings.ring import Exponents
from polyginv.arithmetic.rings.sizes import check_memory, check_work

Vector = fmpz_mod_mpoly

_TERM_WORK = 100  # for each term that a reduction step leaves
_TERM_BYTES = 100
_ADVICE = "lower the degree, or take fewer variables"


class ModuleTerm(NamedTuple):
    """A monomial at one position of a vector. Terms of a higher block lead all the others."""

    exponents: Exponents
    position: int
    block: int = 0

    def divides(self, other: "ModuleTerm") -> bool:
        """Whether the other is a monomial times this term."""
        return self[1:] == other[1:] and all(map(le, self.exponents, other.exponents))

    @property
    def key(self) -> Exponents:
        """The exponents under which FLINT stores this term."""
        return self.block, *reversed(list(accumulate(self.exponents))), self.position


def _term(key: Iterable[Any]) -> ModuleTerm:
    """Return the term that has this key."""
    block, *sums, position = map(int, key)
    sums.reverse()
    return ModuleTerm(tuple(map(sub, sums, [0, *sums])), position, block)


def terms_of(f: Vector) -> list[ModuleTerm]:
    """Return the terms of a vector, from the leading one down."""
    return list(map(_term, f.monoms()))


class Module:
    """The submodule that the added vectors generate, with a basis that `steps` completes."""

    def __init__(self, variables: int, prime: int) -> None:
        self._context = fmpz_mod_mpoly_ctx.get(("x", variables + 2), ordering="lex", modulus=prime)
        self.basis: list[Vector] = []  # monic
        self.leads: list[ModuleTerm] = []
        # The critical pairs, in a heap by the least common multiple of their leading terms.
        self._pairs: list[tuple[Exponents, int, int, ModuleTerm]] = []
        self._waiting: set[tuple[int, int]] = set()  # the same pairs, for look-up
        # The members of the basis, by the position and the block of their leading terms.
        self._members_at: dict[tuple[int, ...], list[int]] = defaultdict(list)
        self._multiples: dict[Any, Vector] = {}  # by the key of their leading term
        self.terms_reduced = 0  # the work so far, by which a caller can ration it
        self._terms_stored = 0

    def vector(self, coefficients: Mapping[ModuleTerm, int]) -> Vector:
        """Return the vector with these coefficients."""
        return self._context.from_dict({term.key: c for term, c in coefficients.items()})

    def _multiple(self, k: int, lead: ModuleTerm) -> Vector:
        """Return the k-th basis vector times the monomial that gives it this leading term."""
        shift = ModuleTerm(tuple(map(sub, lead.exponents, self.leads[k].exponents)), 0)
        return self.basis[k] * self._context.term(1, shift.key)

    def _reducer(self, key: Any) -> Vector | None:
        """Return a multiple of a basis vector whose leading term has this key, if there is one."""
        if key not in self._multiples:
            lead = _term(key)
            members = self._members_at[lead[1:]]
            found = next((k for k in members if self.leads[k].divides(lead)), None)
            if found is None:
                return None
            self._multiples[key] = self._multiple(found, lead)
            self._terms_stored += len(self.basis[found])
        return self._multiples[key]

    def reduced(self, f: Vector) -> Vector:
        """Return f reduced until no leading term of the basis divides its own."""
        while f and (reducer := self._reducer(f.monomial(0))) is not None:
            f -= reducer * f.leading_coefficient()
            self.terms_reduced += len(f) + 100
        check_work(self.terms_reduced * _TERM_WORK, "a Gröbner basis", _ADVICE)
        check_memory(self._terms_stored * _TERM_BYTES, "a Gröbner basis", _ADVICE)
        return f

    def with_reduced_tail(self, f: Vector) -> Vector:
        """Return f with its leading term kept, and every other term reduced."""
        done = self._context.from_dict({})
        while f:
            lead = self._context.term(f.leading_coefficient(), f.monomial(0))
            done = done + lead
            f = self.reduced(f - lead)
        return done

    def add(self, f: Vector) -> bool:
        """Add a generator, and return True, unless the basis reduces it to zero."""
        f = self.reduced(f)
        if not f:
            return False
        lead = _term(f.monomial(0))
        new = len(self.basis)
        for k in self._members_at[lead[1:]]:
            highest = tuple(map(max, lead.exponents, self.leads[k].exponents))
            common = lead._replace(exponents=highest)
            heappush(self._pairs, (common.key[1:], k, new, common))
            self._waiting.add((k, new))
        self._members_at[lead[1:]].append(new)
        self.basis.append(f * pow(int(f.leading_coefficient()), -1, int(self._context.modulus())))
        self.leads.append(lead)
        return True

    def _is_redundant(self, i: int, j: int, common: ModuleTerm) -> bool:
        """Whether Buchberger's chain criterion lets the pair (i, j) be skipped."""
        return any(
            k not in (i, j)
            and self.leads[k].divides(common)
            and self._waiting.isdisjoint([(i, k), (k, i), (j, k), (k, j)])
            for k in self._members_at[common[1:]]
        )

    def steps(self, up_to: Any = inf) -> Iterator[None]:
        """Reduce the S-vector of one critical pair at a time, and yield after each.

        At the end the basis is a Gröbner basis. With homogeneous vectors one may stop at the degree
        `up_to`, and it is then one up to that degree.
        """
        while self._pairs and self._pairs[0][0][0] <= up_to:
            _, i, j, common = heappop(self._pairs)
            self._waiting.remove((i, j))
            if not self._is_redundant(i, j, common):
                self.add(self._multiple(i, common) - self._multiple(j, common))
                yield

    def completed(self, vectors: Iterable[Vector] = (), up_to: Any = inf) -> "Module":
        """Add these vectors, run all the `steps`, and return this module."""
        for f in vectors:
            self.add(f)
        for _ in self.steps(up_to):
            pass
        return self

    def minimal_basis(self) -> list[Vector]:
        """Return the basis in ascending order, less those whose leading term another's divides."""
        kept: list[int] = []
        for k in sorted(range(len(self.leads)), key=lambda k: self.leads[k].key):
            if not any(self.leads[j].divides(self.leads[k]) for j in kept):
                kept.append(k)
        return [self.basis[k] for k in kept]
