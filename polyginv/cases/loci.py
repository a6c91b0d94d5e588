"""Sets of common zeros in the domain, as unions of components.

Components are found by Buchberger's algorithm with a branch for each factor. They are as a rule
irreducible, and nothing but the number of cases rests on that.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, product

from polyginv.arithmetic.fields.fraction import fraction
from polyginv.arithmetic.rings.factor import factorization
from polyginv.arithmetic.rings.ring import Poly, terms
from polyginv.arithmetic.rings.sizes import check_work
from polyginv.arithmetic.univariate.polynomials import has_real_root
from polyginv.cases.bases import ADVICE
from polyginv.cases.chart import Chart
from polyginv.cases.definite import keeps_sign
from polyginv.cases.elimination import eliminants
from polyginv.cases.ideals import Ideal, positions_in, simplicity

Locus = list[Ideal]
Choice = list[Poly]  # irreducible polynomials, one of which must vanish

_FEW = 10  # polynomials, which are worth factoring in their angles
_BRANCH_WORK = 2 * 10**7  # a branch may lead to a case, which is compared with all the others


def lies_in(component: Ideal, locus: Iterable[Ideal]) -> bool:
    return any(map(component.includes, locus))


def union(*loci: Iterable[Ideal]) -> Locus:
    """Without the components that lie in others. The large ones come first."""
    found = Locus()
    for component in chain(*loci):
        if not lies_in(component, found):
            found = [other for other in found if not other.includes(component)] + [component]
    return sorted(found, key=lambda c: (len(c.generators), list(map(simplicity, c.generators))))


class Space:
    """The domain of the parameters. An ideal holds the conjugates of its members, where needed."""

    def __init__(self, chart: Chart) -> None:
        self.chart, self.ring = chart, chart.ring
        self.whole = Ideal(self.ring).plus(chart.relations)
        self._choices, self._consequences = dict[str, Choice](), dict[str, list[Poly]]()
        self.in_angles = dict[str, Poly]()  # factors in sines and cosines, as a person has them
        self._branches = 0

    def _is_real(self, f: Poly) -> bool:
        return not set(positions_in(f)) & set(self.chart.complex) and self.chart.conjugate(f) == f

    def _has_assumed_sign(self, f: Poly) -> bool:
        """Whether, by the assumptions, all its terms have one sign and one is not zero."""
        chart, signs, strict = self.chart, set[int](), False
        used = positions_in(f)
        if not any(chart.assumes(k, "nonzero") for k in used) or not self._is_real(f):
            return False
        sign = {k: chart.assumes(k, "nonnegative") - chart.assumes(k, "nonpositive") for k in used}
        for exponents, c in terms(f):
            odd = [sign[k] for k in used if exponents[k] % 2]
            signs.add(0 if 0 in odd else (1 if c > 0 else -1) * (-1) ** odd.count(-1))
            strict |= all(chart.assumes(k, "nonzero") for k in used if exponents[k])
        return strict and (len(f) == 1 or signs in ({1}, {-1}))

    def _may_vanish(self, f: Poly) -> bool:
        variables = [k for k in positions_in(f) if k < self.ring.size]
        if not set(variables) & set(self.chart.split):
            return f in self.whole
        alone = len(variables) == 1 and variables[0] not in self.chart.complex
        if (
            alone
            and f.total_degree() > 1
            and not has_real_root(fraction(self.chart.field, f), variables[0])
        ):
            return False
        return not self._has_assumed_sign(f)

    def choice(self, f: Poly) -> Choice:
        if (key := str(f)) not in self._choices:
            factors = (g for g, _ in factorization(self.ring, f))
            self._choices[key] = sorted(filter(self._may_vanish, factors), key=simplicity)
        return self._choices[key]

    def _follow_from(self, f: Poly) -> list[Poly]:
        """Polynomials that vanish at the real zeros of an irreducible f."""
        if (key := str(f)) not in self._consequences:
            used, found = positions_in(f), list[Poly]()
            if f.total_degree() > 1 and self._is_real(f) and keeps_sign(f):
                found = [f.derivative(k) for k in used]
            elif len(f) == len(used) == 1:
                for sine, cosine in self.chart.angles_of(used[0]):
                    found += [self.ring.gen(sine), self.ring.gen(cosine) - 1]
            self._consequences[key] = found
        return self._consequences[key]

    def _open_choices(self, ideal: Ideal) -> list[Choice]:
        """What the members of an ideal still ask for. None is left in a component."""
        for f in chain(self.own(ideal), eliminants(ideal, self.whole, self.choice)):
            if not (f := self.ring.reduce(f)):
                continue
            members = [g for g in self.choice(f) if g in ideal]
            if not members:
                return [self.choice(f)]
            if new := [h for g in members for h in self._follow_from(g) if h not in ideal]:
                return list(map(self.choice, new))
        return []

    def _modulo(self, ideal: Ideal, choices: Iterable[Choice]) -> list[Choice]:
        """Those that the ideal does not meet yet, each once."""
        found = {}
        for choice in choices:
            if all(rests := [ideal.reduced([f])[0].primitive()[1] for f in choice]):
                factors = {str(g): g for f in rests for g in self.choice(f)}
                found[frozenset(factors)] = list(factors.values())
        return list(found.values())

    def plus(self, ideal: Ideal, polys: Sequence[Poly]) -> Ideal:
        chart = self.chart
        own = (f for f in polys if chart.mirrored or set(positions_in(f)).isdisjoint(chart.complex))
        return ideal.plus([*polys, *map(chart.conjugate, own)])

    def _components(self, ideal: Ideal, choices: list[Choice], known: Locus) -> Iterator[Ideal]:
        """What lies in a `known` component is passed over."""
        self._branches += 1
        check_work(self._branches * _BRANCH_WORK, "so many cases", ADVICE)
        while not ideal.is_whole and not lies_in(ideal, known):
            if not (choices := self._modulo(ideal, choices) or self._open_choices(ideal)):
                yield ideal
                return
            forced = [choice[0] for choice in choices if len(choice) == 1]
            linear = [f for f in forced if f.total_degree() == 1]
            if all(choices) and (linear or len(forced) == len(choices)):
                ideal = self.plus(ideal, linear or forced)
                continue
            branching = (choice for choice in choices if len(choice) != 1)
            for f in min(branching, key=lambda c: (sum(map(len, c)), len(c))):
                yield from self._components(self.plus(ideal, [f]), choices, known)
                choices = [[g for g in choice if g != f] for choice in choices]
            return

    def zeros(self, polys: Iterable[Poly], within: Locus, outside: Locus | None = None) -> Locus:
        """Where they all vanish, whatever the free variables are."""
        parts = (self.ring.coefficients_over(f, self.chart.free) for f in self.whole.reduced(polys))
        given, choices = [c.primitive()[1] for part in parts for c in part.values()], []
        for f in given:
            factors, hints = self.chart.factors_in_angles(f) if len(given) <= _FEW else ([f], [])
            choices.append([h for g in factors for h in self.choice(g)])
            self.in_angles |= {str(g): g for g in hints}
        return self._meeting(choices, within, outside)

    def within(self, polys: Iterable[Poly], locus: Locus) -> Locus:
        """The same, for polynomials in the parameters alone."""
        return self._meeting([self.choice(f) for f in map(self.ring.reduce, polys) if f], locus)

    def _meeting(self, choices: list[Choice], within: Locus, outside: Locus | None = None) -> Locus:
        found, known = Locus(), list(outside or ())
        for start in within:
            if all(any(f in start for f in choice) for choice in choices):
                found += [start] * (not lies_in(start, known))
                continue
            for component in self._components(start, choices, known):
                found.append(component)
                known.append(component)
        return union(found)

    def meet(self, first: Locus, second: Locus) -> Locus:
        pairs = product(first, second)
        return union(*([q] if q.includes(p) else self.within(self.own(q), [p]) for p, q in pairs))

    def own(self, ideal: Ideal) -> list[Poly]:
        """The generators that do not hold everywhere."""
        return [f for f in ideal.generators if f not in self.whole]
