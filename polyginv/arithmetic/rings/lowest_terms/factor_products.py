"""Products of polynomials that are kept apart, so that most of their arithmetic is on exponents.

Equal products are one object, and so each operation on them is done once.
"""

from collections import Counter
from collections.abc import Mapping
from functools import cached_property
from itertools import product
from typing import NamedTuple

from polyginv.arithmetic.rings.lowest_terms.one_fraction import is_plainly_irreducible
from polyginv.arithmetic.rings.ring import Poly, Ring
from polyginv.arithmetic.rings.sharing import EqualAsOne, OnceEach

_MOST_PAIRS = 30  # of factors, that are searched for a common part


class Factor:
    """A primitive polynomial that no variable divides. Its leading coefficient is positive."""

    def __init__(self, ring: Ring, poly: Poly) -> None:
        self.ring, self.poly = ring, poly

    @cached_property
    def is_irreducible(self) -> bool:
        """As far as is known."""
        return is_plainly_irreducible(self.ring, self.poly)


class Product:
    __slots__ = ("expanded", "length", "powers")

    def __init__(self, powers: Mapping[Factor, int]) -> None:
        self.powers, self.length = powers, sum([len(factor.poly) for factor in powers])
        self.expanded: Poly | None = None


class Multiple(NamedTuple):
    """The least one of two products, what each lacks of it, and their factors of equal power."""

    whole: Product
    for_first: Product
    for_second: Product
    alike: list[Factor]


class Products:
    """Their arithmetic. The factors need not be irreducible, nor coprime to each other."""

    def __init__(self, ring: Ring) -> None:
        self.ring, self._known = ring, dict[frozenset[tuple[Factor, int]], Product]()
        self._same, self._factor = EqualAsOne(), OnceEach[Poly, Factor](lambda f: Factor(ring, f))
        self._products: dict[tuple[Product, Product], Product] = {}
        self._multiples: dict[tuple[Product, Product], Multiple] = {}
        self._gcds: dict[tuple[Factor, Factor], Poly] = {}
        self.one = self.of({})

    def factor(self, f: Poly) -> Factor:
        return self._factor(self._same(f))

    def of(self, powers: Mapping[Factor, int]) -> Product:
        if (found := self._known.get(key := frozenset(powers.items()))) is None:
            found = self._known[key] = Product(powers)
        return found

    def expanded(self, a: Product) -> Poly:
        if a.expanded is None:
            polys = [f.poly if k == 1 else self.ring.power(f.poly, k) for f, k in a.powers.items()]
            a.expanded = polys[0] if len(polys) == 1 else self.ring.product(sorted(polys, key=len))
        return a.expanded

    def times(self, a: Product, b: Product) -> Product:
        if a is self.one or b is self.one:
            return b if a is self.one else a
        if (found := self._products.get((a, b))) is None:
            sums = {f: k + a.powers.get(f, 0) for f, k in b.powers.items()}
            found = self._products[a, b] = self.of({**a.powers, **sums})
        return found

    def excess(self, a: Product, b: Product) -> Product:
        """What a has beyond b."""
        if b.powers.keys().isdisjoint(a.powers):
            return a
        return self.of({f: k for f, own in a.powers.items() if (k := own - b.powers.get(f, 0)) > 0})

    def multiple(self, a: Product, b: Product) -> Multiple:
        if (found := self._multiples.get((a, b))) is None:
            found = self._multiples[a, b] = self._multiple(a, b)
        return found

    def _multiple(self, a: Product, b: Product) -> Multiple:
        while True:
            for_a, for_b = self.excess(b, a), self.excess(a, b)
            if not (shared := self._shared_part(for_b, for_a)):
                alike = [f for f, k in a.powers.items() if b.powers.get(f) == k]
                return Multiple(self.times(a, for_a), for_a, for_b, alike)
            f, g, common = shared
            a, b = self._split(a, f, common), self._split(b, g, common)

    def _shared_part(self, a: Product, b: Product) -> tuple[Factor, Factor, Poly] | None:
        """A factor of each, and their gcd, if that is not 1."""
        if self.ring.radicals or len(a.powers) * len(b.powers) > _MOST_PAIRS:
            return None
        for f, g in product(a.powers, b.powers):
            if (common := self._gcds.get((f, g))) is None:
                common = self._gcds[f, g] = self._gcds[g, f] = f.poly.gcd(g.poly)
            if not common.is_one():
                return f, g, common
        return None

    def _split(self, a: Product, f: Factor, part: Poly) -> Product:
        powers = Counter(a.powers)
        power = powers.pop(f)
        for g in (part, f.poly / part):
            if not g.is_one():
                powers[self.factor(g)] += power
        return self.of(dict(powers))
