"""Evaluation-interpolation over Q: the methods "newton", "bulirsch-stoer" and "lagrange".

R. P. Giavroudis, MSc thesis on evaluation-interpolation in control theory (2016); M. B. Tasić,
"Izračunavanje generalisanih inverza", Algorithm 2.10.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import count, islice, product
from math import comb, prod
from random import Random

from flint import fmpq, fmpq_mat, nmod

from polyginv.algorithms import interpolators, leverrier
from polyginv.algorithms.degree_bounds import leverrier_degrees
from polyginv.arithmetic.fields.fraction import Fraction, fraction, total
from polyginv.arithmetic.matrices.coefficients import CoefficientMatrices
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.arithmetic.matrices.polynomial_matrix import PolynomialMatrix
from polyginv.arithmetic.matrices.unreduced import UnreducedMatrix
from polyginv.arithmetic.rings.ring import Exponents, Poly, ring_of
from polyginv.arithmetic.rings.sizes import check_work
from polyginv.arithmetic.univariate.polynomials import from_dense
from polyginv.errors import ArgumentError, UnsupportedError
from polyginv.problems.cleared import ClearedProblem, clear_denominators
from polyginv.problems.problem import Problem
from polyginv.settings import progress_bar

Node = tuple[fmpq, ...]
Nodes = Mapping[int, Sequence[fmpq]]  # the user's, by the position of their variable
Line = Callable[[Sequence[fmpq], Sequence[fmpq_mat]], list[fmpq_mat]]

_CELL_WORK = 30_000  # of a table, at a few primes
_NODE_WORK = 100_000  # for one step of the recursion at one node
_NO_POLYNOMIAL = "the method 'lagrange' needs a polynomial inverse, and this is none; use 'newton'"
_ADVICE = "use the method 'leverrier-effective' or 'auto', whose cost does not follow the degree"


def _candidates(given: Nodes, position: int) -> Iterator[fmpq]:
    """The user's nodes, or 0, 1, -1, 2, -2, ..."""
    if position in given:
        return iter(given[position])
    return (fmpq((k + 1) // 2 * (1 if k % 2 else -1)) for k in count())


class _Values:
    """The Leverrier-Faddeev recursion at nodes. A value is a row: entries, for each square root."""

    def __init__(self, cleared: ClearedProblem) -> None:
        self.cleared, self.ring = cleared, cleared.field.ring
        self.constants = ring_of(0, self.ring.radicals)
        self.roots = list(product((0, 1), repeat=len(self.ring.radicals)))
        self.a, self.w = (
            CoefficientMatrices.of(cleared.a),
            None if cleared.w is None else CoefficientMatrices.of(cleared.w),
        )
        self.degrees = [leverrier_degrees(cleared, k) for k in range(self.ring.size)]

    def check(self, counts: Sequence[int]) -> None:
        entries = self.cleared.a.height * self.cleared.a.width * len(self.roots)
        each = _NODE_WORK * self.cleared.profile.rank + sum(counts) * (30 + sum(counts)) * (
            20 + entries
        )
        check_work(prod(counts) * each, f"interpolation at {prod(counts):.3g} nodes", _ADVICE)

    def inverse_degrees(self) -> list[tuple[int, int]]:
        """Bounds on the whole numerator and denominator."""
        k, own = (
            self.cleared.profile.power,
            [
                max(column)
                for column in zip(*(f.degrees() for f in self.cleared.a.entries()), strict=True)
            ],
        )
        return [
            ((k + 1) * top + k * int(max(d, 0)), (k + 1) * bottom)
            for (top, bottom), d in zip(self.degrees, own, strict=False)
        ]

    def core(
        self, node: Node
    ) -> tuple[
        CoefficientMatrices, CoefficientMatrices, CoefficientMatrices | None, CoefficientMatrices
    ]:
        """a_t, A, W and B_(t-1). With t fixed these are polynomials, so every node is good."""
        a, w = (
            self.a.at(node, self.constants),
            None if self.w is None else self.w.at(node, self.constants),
        )
        a_t, b = leverrier.core(leverrier.pencil(self.cleared, a, w), self.cleared.profile.rank)
        return a_t, a, w, b

    def inverse(self, node: Node, factor: CoefficientMatrices | None = None) -> fmpq_mat | None:
        """None where the rank or the index is not the generic one."""
        a_t, a, w, b = self.core(node)
        if not a_t:
            return None
        top = leverrier.numerator(self.cleared, a, w, b)
        numerators, scale = a_t.cleared()
        cofactor, norm = self.constants.rationalize(-numerators.rows[0][0])
        reciprocal = CoefficientMatrices.of(
            PolynomialMatrix(self.constants, [[cofactor * scale]], 1), norm
        )
        for _ in range(self.cleared.profile.power + 1):
            top *= reciprocal
        return self.row(top if factor is None else top * factor.at(node, self.constants))

    def row(self, *matrices: CoefficientMatrices) -> fmpq_mat:
        blocks = (m.blocks.get(key, fmpq_mat(*m.shape)) for m in matrices for key in self.roots)
        return fmpq_mat([[x for block in blocks for x in block.entries()]])

    def matrix(
        self, rows: Mapping[Exponents, fmpq_mat], shape: tuple[int, int], start: int = 0
    ) -> CoefficientMatrices:
        blocks = {}
        for exponents, row in rows.items():
            entries = islice(row.entries(), start, None)
            for key in self.roots:
                blocks[exponents + key] = fmpq_mat(*shape, list(islice(entries, prod(shape))))
        return CoefficientMatrices(self.ring, shape, blocks)


def _on_grid(
    axes: Sequence[Sequence[fmpq]], value: Callable[[Node], fmpq_mat], line: Line
) -> dict[Exponents, fmpq_mat]:
    """Interpolate in one variable after another."""

    def below(fixed: Node) -> dict[Exponents, fmpq_mat]:
        if len(fixed) == len(axes):
            advance(1)
            return {(): value(fixed)}
        nodes = axes[len(fixed)]
        inner = [below((*fixed, x)) for x in nodes]
        return {
            (k, *e): c for e in inner[0] for k, c in enumerate(line(nodes, [d[e] for d in inner]))
        }

    with progress_bar("nodes", prod(map(len, axes))) as advance:
        return below(())


def _too_few(needed: Sequence[int]) -> ArgumentError:
    return ArgumentError(
        "too few of the nodes are usable to determine the result; the degree bounds ask for "
        f"{' and '.join(map(str, needed))} at which the rank and the index do not drop"
    )


def newton(problem: Problem, given: Nodes) -> FractionMatrix:
    """Interpolate a_t, and B_(t-1) or its product with W."""
    cleared, scaling = clear_denominators(problem)
    values, outer = _Values(cleared), cleared.w is not None
    counts = [
        1 + (bottom if cleared.kind == "det" else max(top, bottom))
        for top, bottom in values.degrees
    ]
    values.check(counts)

    def value(node: Node) -> fmpq_mat:
        a_t, a, w, b = values.core(node)
        return (
            values.row(a_t)
            if cleared.kind == "det"
            else values.row(a_t, leverrier.numerator(cleared, a, w, b) if outer else b)
        )

    axes = [list(islice(_candidates(given, k), n)) for k, n in enumerate(counts)]
    rows = _on_grid(axes, value, interpolators.newton)
    a_t, top = values.matrix(rows, (1, 1)), cleared.a
    if cleared.kind != "det":
        b = values.matrix(rows, cleared.shape, len(values.roots))
        if list(map(len, axes)) != counts and not (a_t and _is_integral(a_t) and _is_integral(b)):
            raise _too_few(counts)
        top = (
            b.polynomials()
            if outer
            else leverrier.numerator(cleared, cleared.a, None, b.polynomials())
        )
    elif not _is_integral(a_t):
        raise _too_few(counts)
    found = leverrier.result(cleared, top, a_t.polynomials().rows[0][0])
    result = scaling.apply(cleared.field, found._replace(rank_one=False))  # nodes may be too few
    if list(map(len, axes)) != counts and problem.failures(result):
        raise _too_few(counts)
    return result


def _is_integral(m: CoefficientMatrices) -> bool:
    return m.cleared()[1].is_one()


def bulirsch_stoer(problem: Problem, given: Nodes) -> FractionMatrix:
    """Interpolate each entry as a rational function, each square root's part on its own."""
    cleared, scaling = clear_denominators(problem)
    field, ring, values = cleared.field, cleared.field.ring, _Values(cleared)
    used = field.used(f for matrix in cleared.matrices() for f in matrix.entries())
    if len(used) > 1:
        raise UnsupportedError(
            f"the method 'bulirsch-stoer' takes one variable, and this needs {len(used)}, "
            "conjugates and exponentials included; use 'newton'"
        )
    top, bottom = values.inverse_degrees()[used[0]] if used else (0, 0)
    degrees = top + (len(values.roots) - 1) * bottom, len(values.roots) * bottom
    values.check([needed := sum(degrees) + 1])
    samples = (
        (x, values.inverse((x,) * ring.size)) for x in _candidates(given, min(used, default=-1))
    )
    good = list(islice(((x, row.entries()) for x, row in samples if row is not None), needed))
    if not good:
        raise _too_few([needed])
    nodes, fitted, parts = [x for x, _ in good], dict[tuple[fmpq, ...], Fraction](), []
    with progress_bar("entries", len(good[0][1])) as advance:
        for series in zip(*(row for _, row in good), strict=True):
            if series not in fitted:
                pair = interpolators.bulirsch_stoer(nodes, series, degrees)
                if pair is None:
                    raise _too_few([needed])
                f, g = (from_dense(field, min(used, default=0), h) for h in pair)
                fitted[series] = f / g
                cells = len(good[0][1]) * (len(pair[0]) + len(pair[1])) ** 2
                check_work(
                    cells * _CELL_WORK, "the Bulirsch-Stoer tables", "use the method 'newton'"
                )
            parts.append(fitted[series])
            advance(1)
    roots = [fraction(field, ring.monomial((0,) * ring.size + key)) for key in values.roots]
    height, width = cleared.shape
    flat = [
        total(root * part for root, part in zip(roots, parts[k :: height * width], strict=True))
        for k in range(height * width)
    ]
    inverse = FractionMatrix(
        field, [flat[i * width : (i + 1) * width] for i in range(height)], width
    )
    result = scaling.apply(field, UnreducedMatrix(*inverse.cleared()))
    if len(good) < needed and problem.failures(result):
        raise _too_few([needed])
    return result


def _good_grid(
    values: _Values, counts: Sequence[int], given: Nodes, factor: CoefficientMatrices
) -> tuple[list[list[fmpq]], dict[Node, fmpq_mat]]:
    """Nodes for each variable such that the rank drops at no combination, and the values."""
    random = Random(0)

    def scattered() -> Iterator[fmpq]:
        return (fmpq(1000 * k + random.randrange(1000)) for k in count(1))

    supplies = [
        _candidates(given, k) if k in given or not k else scattered() for k in range(len(counts))
    ]
    axes = [list(islice(supply, n)) for supply, n in zip(supplies, counts, strict=True)]
    found: dict[Node, fmpq_mat] = {}
    while all(axes) and (missing := [node for node in product(*axes) if node not in found]):
        for node in missing:
            if (row := values.inverse(node, factor)) is None:
                generic = tuple(fmpq(random.getrandbits(64)) for _ in node)
                culprits = (
                    k for k in range(len(node)) if values.core(generic[: k + 1] + node[k + 1 :])[0]
                )
                k = next(culprits, 0)
                axes[k] = [x for x in axes[k] if x != node[k]] + list(islice(supplies[k], 1))
                break
            found[node] = row
    return axes, found


def _may_be_polynomial(values: _Values, degree: int, factor: CoefficientMatrices) -> bool:
    """Along a line, a polynomial's differences above its degree vanish. A prime keeps it cheap."""
    values.check([degree + 2])
    random, p = Random(0), 2**61 - 1
    line = [(random.getrandbits(20), random.getrandbits(10)) for _ in range(values.ring.size)]
    difference = nmod(0, p)
    for k in range(degree + 2):
        row = values.inverse(tuple(fmpq(a + k * b) for a, b in line), factor)
        if row is None or any(x.q % p == 0 for x in row.entries()):
            return True
        mixed = sum(nmod(x.p, p) / nmod(x.q, p) * pow(3, j, p) for j, x in enumerate(row.entries()))
        difference += mixed * (-1) ** k * comb(degree + 1, k)
    return not difference


def lagrange(problem: Problem, given: Nodes) -> FractionMatrix:
    """Interpolate the inverse itself."""
    cleared, scaling = clear_denominators(problem, uniform=True)
    field, ring, values = cleared.field, cleared.field.ring, _Values(cleared)
    degrees = values.inverse_degrees()
    units: Poly = ring.monomial(
        bottom * (k in field.exponentials) for k, (_, bottom) in enumerate(degrees)
    )
    factor = ring.mul(scaling.rows[0].num, units)  # exp(-s) is no pole
    counts = [top + int(d) + 1 for (top, _), d in zip(degrees, factor.degrees(), strict=False)]
    scale = CoefficientMatrices.of(PolynomialMatrix(ring, [[factor]], 1))
    at_hand = [min(n, len(given[k])) if k in given else n for k, n in enumerate(counts)]
    tests_first = prod(at_hand) > sum(counts) / 2  # else the test would cost more than the nodes
    if tests_first and not _may_be_polynomial(values, sum(counts), scale):
        raise UnsupportedError(_NO_POLYNOMIAL)
    values.check(at_hand)
    axes, found = _good_grid(values, counts, given, scale)
    if all(axes):
        rows = _on_grid(axes, found.__getitem__, interpolators.lagrange)
        result = values.matrix(rows, cleared.shape).fractions(field) * fraction(
            field, ring.one, units
        )
        if not problem.failures(result):
            return result
    has_all_nodes = list(map(len, axes)) == counts
    if has_all_nodes or not (tests_first or _may_be_polynomial(values, sum(counts), scale)):
        raise UnsupportedError(_NO_POLYNOMIAL)
    raise _too_few(counts)
