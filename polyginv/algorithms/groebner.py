"""Gröbner bases of modules modulo a prime, by Buchberger's algorithm.

They only decide and steer, so coefficients cannot swell. A vector is one FLINT polynomial, whose
exponents are a block, the partial sums of the true exponents, and the position. Lexicographic order
on those is: the higher block first, then by degree, reverse lexicographic, and then by position.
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

_TERM_WORK, _TERM_BYTES = 100, 100
_ADVICE = "lower the degree, or take fewer variables"


class Term(NamedTuple):
    exponents: Exponents
    position: int
    block: int = 0

    def divides(self, other: "Term") -> bool:
        return self[1:] == other[1:] and all(map(le, self.exponents, other.exponents))

    @property
    def key(self) -> Exponents:
        return self.block, *reversed(list(accumulate(self.exponents))), self.position


def _term(key: Iterable[Any]) -> Term:
    block, *sums, position = map(int, key)
    return Term(tuple(map(sub, sums[::-1], [0, *sums[:0:-1]])), position, block)


def terms_of(f: Vector) -> list[Term]:
    """From the leading one down."""
    return list(map(_term, f.monoms()))


class Module:
    """The submodule that the added vectors generate."""

    def __init__(self, variables: int, prime: int) -> None:
        self._context = fmpz_mod_mpoly_ctx.get(("x", variables + 2), ordering="lex", modulus=prime)
        self.basis, self.leads = list[Vector](), list[Term]()
        self._pairs, self._waiting = (
            list[tuple[Exponents, int, int, Term]](),
            set[tuple[int, int]](),
        )
        self._places: dict[tuple[int, ...], list[int]] = defaultdict(list)  # by position and block
        self._multiples, self._work, self._size = dict[Any, Vector](), 0, 0

    def vector(self, coefficients: Mapping[Term, int]) -> Vector:
        return self._context.from_dict({term.key: c for term, c in coefficients.items()})

    def _multiple(self, k: int, lead: Term) -> Vector:
        shift = Term(tuple(map(sub, lead.exponents, self.leads[k].exponents)), 0)
        return self.basis[k] * self._context.term(1, shift.key)

    def _reducer(self, key: Any) -> Vector | None:
        """A multiple of a basis vector with this leading term."""
        if key not in self._multiples:
            lead = _term(key)
            found = next((k for k in self._places[lead[1:]] if self.leads[k].divides(lead)), None)
            if found is None:
                return None
            self._multiples[key] = self._multiple(found, lead)
            self._size += len(self.basis[found])
        return self._multiples[key]

    def reduced(self, f: Vector) -> Vector:
        """Until its leading term is no multiple of one of the basis."""
        while f and (reducer := self._reducer(f.monomial(0))) is not None:
            f -= reducer * f.leading_coefficient()
            self._work += len(f) + 100
        check_work(self._work * _TERM_WORK, "a Gröbner basis", _ADVICE)
        check_memory(self._size * _TERM_BYTES, "a Gröbner basis", _ADVICE)
        return f

    def with_reduced_tail(self, f: Vector) -> Vector:
        done = self._context.from_dict({})
        while f:
            lead = self._context.term(f.leading_coefficient(), f.monomial(0))
            done, f = done + lead, self.reduced(f - lead)
        return done

    def add(self, f: Vector) -> bool:
        """False if the basis reduces it to zero."""
        if not (f := self.reduced(f)):
            return False
        lead, new = _term(f.monomial(0)), len(self.basis)
        for k in self._places[lead[1:]]:
            highest = tuple(map(max, lead.exponents, self.leads[k].exponents))
            heappush(
                self._pairs, ((common := lead._replace(exponents=highest)).key[1:], k, new, common)
            )
            self._waiting.add((k, new))
        self._places[lead[1:]].append(new)
        self.basis.append(f * pow(int(f.leading_coefficient()), -1, int(self._context.modulus())))
        self.leads.append(lead)
        return True

    def _follows(self, i: int, j: int, common: Term) -> bool:
        """Buchberger's chain criterion."""
        return any(
            k not in (i, j)
            and self.leads[k].divides(common)
            and self._waiting.isdisjoint([(i, k), (k, i), (j, k), (k, j)])
            for k in self._places[common[1:]]
        )

    def steps(self, up_to: Any = inf) -> Iterator[None]:
        """When they end, it is a Gröbner basis; of homogeneous vectors, up to this degree."""
        while self._pairs and self._pairs[0][0][0] <= up_to:
            _, i, j, common = heappop(self._pairs)
            self._waiting.remove((i, j))
            if not self._follows(i, j, common):
                self.add(self._multiple(i, common) - self._multiple(j, common))
                yield

    def completed(self, vectors: Iterable[Vector] = (), up_to: Any = inf) -> "Module":
        for f in vectors:
            self.add(f)
        for _ in self.steps(up_to):
            pass
        return self

    def minimal_basis(self) -> list[Vector]:
        """In rising order, without those whose leading term is a multiple of another's."""
        kept: list[int] = []
        for k in sorted(range(len(self.leads)), key=lambda k: self.leads[k].key):
            if not any(self.leads[j].divides(self.leads[k]) for j in kept):
                kept.append(k)
        return [self.basis[k] for k in kept]
