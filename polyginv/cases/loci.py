"""Sets of common zeros in the domain, as unions of components.

Components are found by the factorizing Buchberger algorithm, which opens a branch for each factor
of a member of the ideal. Factors with no zero in the domain are dropped. The components are as a
rule irreducible, and nothing but the number of cases rests on that.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, product
from math import prod

from polyginv.arithmetic.fields.fraction import fraction
from polyginv.arithmetic.rings.factor import factorization
from polyginv.arithmetic.rings.ring import Poly, terms
from polyginv.arithmetic.rings.sizes import check_work
from polyginv.arithmetic.univariate.polynomials import Univariate
from polyginv.arithmetic.univariate.root_location import has_real_root
from polyginv.cases.chart import Chart
from polyginv.cases.definite import keeps_sign
from polyginv.cases.elimination import eliminants
from polyginv.cases.ideals import ADVICE, Ideal, positions_in, simplicity

Locus = list[Ideal]  # the union of the zeros of these ideals, its components
Alternatives = list[Poly]  # irreducible polynomials, one of which must vanish

_MOST_FACTORED_IN_ANGLES = 10  # of polynomials whose common zeros are asked for
_BRANCH_WORK = 2 * 10**7  # a branch may lead to a case, which is compared with all the others


def lies_in(component: Ideal, locus: Iterable[Ideal]) -> bool:
    """Whether the ideals show that a component lies in one of those of a locus."""
    return any(map(component.includes, locus))


def union(*loci: Iterable[Ideal]) -> Locus:
    """Return the union, less the components that lie in others. Fewer equations come first."""
    found = Locus()
    for component in chain(*loci):
        if not lies_in(component, found):
            found = [other for other in found if not other.includes(component)] + [component]
    return sorted(found, key=lambda c: (len(c.generators), list(map(simplicity, c.generators))))


class Space:
    """The domain of the parameters, in which loci are found and intersected.

    `whole` is the component of all points: its ideal has only the relations of the chart.
    """

    def __init__(self, chart: Chart) -> None:
        self.chart = chart
        self.ring = chart.ring
        self.whole = Ideal(self.ring).plus(chart.relations)
        # FLINT's polynomials cannot be hashed, so their text is the key of these three.
        self.angle_hints: dict[str, Poly] = {}  # from `Chart.factors_in_angles`, for descriptions
        self._known_factors: dict[str, Alternatives] = {}
        self._known_consequences: dict[str, list[Poly]] = {}
        self._branches = 0

    def _is_real(self, f: Poly) -> bool:
        return not set(positions_in(f)) & set(self.chart.complex) and self.chart.conjugate(f) == f

    def _has_assumed_sign(self, f: Poly) -> bool:
        """Whether, by the assumptions, all terms of f have one sign and one is not zero."""
        chart = self.chart
        used = positions_in(f)
        if not any(chart.assumes(k, "nonzero") for k in used) or not self._is_real(f):
            return False
        sign = {k: chart.assumes(k, "nonnegative") - chart.assumes(k, "nonpositive") for k in used}
        term_signs = set()  # 0 stands for an unknown sign
        has_nonzero_term = False
        for exponents, c in terms(f):
            term_signs.add((1 if c > 0 else -1) * prod(sign[k] for k in used if exponents[k] % 2))
            has_nonzero_term |= all(chart.assumes(k, "nonzero") for k in used if exponents[k])
        return has_nonzero_term and (len(f) == 1 or term_signs in ({1}, {-1}))

    def _may_vanish(self, f: Poly) -> bool:
        """Whether an irreducible f may have a zero in the domain. False is a proof."""
        variables = [k for k in positions_in(f) if k < self.ring.size]
        if not set(variables) & set(self.chart.split):
            return f in self.whole
        in_one_real_variable = len(variables) == 1 and variables[0] not in self.chart.complex
        if (
            in_one_real_variable
            and f.total_degree() > 1
            and not has_real_root(Univariate(fraction(self.chart.field, f), variables[0]))
        ):
            return False
        return not self._has_assumed_sign(f)

    def vanishing_factors(self, f: Poly) -> Alternatives:
        """Return the irreducible factors of f that may vanish in the domain, the simplest first."""
        key = str(f)
        if key not in self._known_factors:
            factors = (g for g, _ in factorization(self.ring, f))
            self._known_factors[key] = sorted(filter(self._may_vanish, factors), key=simplicity)
        return self._known_factors[key]

    def _consequences(self, f: Poly) -> list[Poly]:
        """Return further polynomials that vanish at the real zeros of an irreducible f.

        They are its gradient if it keeps one sign, and sin(x) and cos(x) - 1 if it is x.
        """
        key = str(f)
        if key not in self._known_consequences:
            used = positions_in(f)
            found: list[Poly] = []
            if f.total_degree() > 1 and self._is_real(f) and keeps_sign(f):
                found = [f.derivative(k) for k in used]
            elif len(f) == len(used) == 1:
                for sine, cosine in self.chart.angles_of(used[0]):
                    found += [self.ring.gen(sine), self.ring.gen(cosine) - 1]
            self._known_consequences[key] = found
        return self._known_consequences[key]

    def _implied_conditions(self, ideal: Ideal) -> list[Alternatives]:
        """Return conditions that hold on the zeros of an ideal, and that it does not contain yet.

        They come from the first member that gives any. If none does, the ideal is a component.
        """
        members = chain(
            self.own_generators(ideal), eliminants(ideal, self.whole, self.vanishing_factors)
        )
        for f in filter(None, map(self.ring.reduce, members)):
            factors = self.vanishing_factors(f)
            contained = [g for g in factors if g in ideal]
            if not contained:
                return [factors]
            new = [h for g in contained for h in self._consequences(g) if h not in ideal]
            if new:
                return list(map(self.vanishing_factors, new))
        return []

    def _unmet(self, ideal: Ideal, conditions: Iterable[Alternatives]) -> list[Alternatives]:
        """Return the conditions that the ideal does not meet, reduced and factored, each once."""
        found = {}
        for alternatives in conditions:
            remainders = [ideal.reduced([f])[0].primitive()[1] for f in alternatives]
            if all(remainders):
                factors = {str(g): g for f in remainders for g in self.vanishing_factors(f)}
                found[frozenset(factors)] = list(factors.values())
        return list(found.values())

    def plus(self, ideal: Ideal, polys: Sequence[Poly]) -> Ideal:
        """Return the ideal with these polynomials, and with their conjugates.

        Those with complex variables are conjugated only if the problem uses such conjugates.
        """
        chart = self.chart
        to_conjugate = (
            f
            for f in polys
            if chart.uses_conjugates or set(positions_in(f)).isdisjoint(chart.complex)
        )
        return ideal.plus([*polys, *map(chart.conjugate, to_conjugate)])

    def _components(
        self, ideal: Ideal, conditions: list[Alternatives], known: Locus
    ) -> Iterator[Ideal]:
        """Yield the components of the zeros of an ideal on which all the conditions hold.

        What lies in a `known` component is passed over.
        """
        self._branches += 1
        check_work(self._branches * _BRANCH_WORK, "so many cases", ADVICE)
        while not ideal.has_one and not lies_in(ideal, known):
            conditions = self._unmet(ideal, conditions) or self._implied_conditions(ideal)
            if not conditions:
                yield ideal
                return
            forced = [factors[0] for factors in conditions if len(factors) == 1]
            linear = [f for f in forced if f.total_degree() == 1]
            if all(conditions) and (linear or len(forced) == len(conditions)):
                ideal = self.plus(ideal, linear or forced)
                continue
            # Branch on the shortest condition. If that is empty, there are no zeros.
            branching = (factors for factors in conditions if len(factors) != 1)
            for f in min(branching, key=lambda factors: (sum(map(len, factors)), len(factors))):
                yield from self._components(self.plus(ideal, [f]), conditions, known)
                conditions = [[g for g in factors if g != f] for factors in conditions]
            return

    def zeros(self, polys: Iterable[Poly], within: Locus, outside: Locus | None = None) -> Locus:
        """Return the part of a locus where the polynomials vanish for all values of free variables.

        Components that lie in `outside` are left out.
        """
        parts = (self.ring.coefficients_over(f, self.chart.free) for f in self.whole.reduced(polys))
        coefficients = [c.primitive()[1] for part in parts for c in part.values()]
        conditions = []
        for f in coefficients:
            factors = [f]
            if len(coefficients) <= _MOST_FACTORED_IN_ANGLES:
                factors, hints = self.chart.factors_in_angles(f)
                self.angle_hints |= {str(g): g for g in hints}
            conditions.append([h for g in factors for h in self.vanishing_factors(g)])
        return self._satisfying(conditions, within, outside)

    def zeros_in(self, polys: Iterable[Poly], locus: Locus) -> Locus:
        """Return the part of a locus where polynomials in the parameters alone vanish."""
        conditions = [self.vanishing_factors(f) for f in map(self.ring.reduce, polys) if f]
        return self._satisfying(conditions, locus)

    def _satisfying(
        self, conditions: list[Alternatives], within: Locus, outside: Locus | None = None
    ) -> Locus:
        """Return the part of a locus where all conditions hold, less components in `outside`."""
        found = Locus()
        known = list(outside or ())
        for start in within:
            if all(any(f in start for f in factors) for factors in conditions):
                if not lies_in(start, known):
                    found.append(start)
                continue
            for component in self._components(start, conditions, known):
                found.append(component)
                known.append(component)
        return union(found)

    def intersection(self, first: Locus, second: Locus) -> Locus:
        """Return the points that two loci share."""
        pairs = product(first, second)
        return union(
            *(
                [q] if q.includes(p) else self.zeros_in(self.own_generators(q), [p])
                for p, q in pairs
            )
        )

    def own_generators(self, ideal: Ideal) -> list[Poly]:
        """Return the generators of an ideal that do not vanish everywhere."""
        return [f for f in ideal.generators if f not in self.whole]
