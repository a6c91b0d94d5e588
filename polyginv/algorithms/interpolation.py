"""Evaluation-interpolation over Q: the methods "newton", "bulirsch-stoer" and "lagrange".

R. P. Giavroudis, MSc thesis on evaluation-interpolation in control theory (2016); M. B. Tasić,
"Izračunavanje generalisanih inverza", Algorithm 2.10.

Each method runs the Leverrier-Faddeev recursion on the constant matrices at rational nodes, as many
as the degree bounds ask for. "newton" interpolates the polynomials a_t and B_(t-1),
"bulirsch-stoer" each entry of the inverse as a rational function, and "lagrange" the inverse as a
polynomial. The user may give fewer nodes than the bounds ask for; the result is then tested.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import count, islice, product
from math import comb, prod
from random import Random
from typing import NamedTuple

from flint import fmpq, fmpq_mat, nmod

from polyginv.algorithms import interpolators, leverrier
from polyginv.algorithms.degree_bounds import leverrier_degrees
from polyginv.arithmetic.fields.field import Field
from polyginv.arithmetic.fields.fraction import Fraction, fraction, total
from polyginv.arithmetic.matrices.coefficients import CoefficientMatrices
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix, UnreducedMatrix
from polyginv.arithmetic.matrices.polynomial_matrix import PolynomialMatrix
from polyginv.arithmetic.rings.ring import Exponents, Poly, ring_of
from polyginv.arithmetic.rings.sizes import check_work
from polyginv.arithmetic.univariate.polynomials import from_dense
from polyginv.errors import ArgumentError, UnsupportedError
from polyginv.problems.check import failures
from polyginv.problems.cleared import ClearedProblem, clear_denominators
from polyginv.problems.problem import Problem
from polyginv.settings import progress_bar

Node = tuple[fmpq, ...]
Nodes = Mapping[int, Sequence[fmpq]]  # the user's, by the position of their variable
Interpolator = Callable[[Sequence[fmpq], Sequence[fmpq_mat]], list[fmpq_mat]]  # in one variable

_CELL_WORK = 30_000  # for one cell of a Bulirsch-Stoer table, at a few primes
_NODE_WORK = 100_000  # for one step of the recursion at one node
_NO_POLYNOMIAL = "the method 'lagrange' needs a polynomial inverse, and this is none; use 'newton'"
_ADVICE = "use the method 'leverrier-effective' or 'auto', whose cost does not follow the degree"


def _candidates(given: Nodes, position: int) -> Iterator[fmpq]:
    """Return the user's nodes for a variable, or else 0, 1, -1, 2, -2, ..."""
    if position in given:
        return iter(given[position])
    return (fmpq((k + 1) // 2 * (1 if k % 2 else -1)) for k in count())


class _AtNode(NamedTuple):
    """The constant values of a_t, B_(t-1), A and W at one node."""

    a_t: CoefficientMatrices
    b: CoefficientMatrices
    a: CoefficientMatrices
    w: CoefficientMatrices | None


class _NodeEvaluator:
    """Runs the Leverrier-Faddeev recursion of one problem at nodes.

    What is interpolated is a row of rational numbers. A matrix stands in it by its entries, once
    for each product of square roots in `roots`.
    """

    def __init__(self, cleared: ClearedProblem) -> None:
        self.cleared = cleared
        self.ring = cleared.field.ring
        self.constants = ring_of(0, self.ring.radicals)
        self.roots = list(product((0, 1), repeat=len(self.ring.radicals)))  # as exponents
        self.a = CoefficientMatrices.of(cleared.a)
        self.w = None if cleared.w is None else CoefficientMatrices.of(cleared.w)
        self.degrees = [leverrier_degrees(cleared, k) for k in range(self.ring.size)]

    def check_grid(self, counts: Sequence[int]) -> None:
        """Raise `LimitError` if a grid with so many nodes in each variable is too much work."""
        entries = self.cleared.a.height * self.cleared.a.width * len(self.roots)
        evaluating = _NODE_WORK * self.cleared.profile.rank
        interpolating = sum(counts) * (30 + sum(counts)) * (20 + entries)
        nodes = prod(counts)
        work = nodes * (evaluating + interpolating)
        check_work(work, f"interpolation at {nodes:.3g} nodes", _ADVICE)

    def inverse_degrees(self) -> list[tuple[int, int]]:
        """Return, for each variable, bounds on the numerator and the denominator of the inverse."""
        index = self.cleared.profile.power
        of_entries = (f.degrees() for f in self.cleared.a.entries())
        of_a = [int(max(*column, 0)) for column in zip(*of_entries, strict=True)]
        return [
            ((index + 1) * top + index * degree, (index + 1) * bottom)
            for (top, bottom), degree in zip(self.degrees, of_a, strict=False)
        ]

    def recursion(self, node: Node) -> _AtNode:
        """Run the recursion to the generic t. Its values are polynomials, so no node is bad."""
        a = self.a.at(node, self.constants)
        w = None if self.w is None else self.w.at(node, self.constants)
        a_t, b = leverrier.core(leverrier.recursion_matrix(a, w), self.cleared.profile.rank)
        return _AtNode(a_t, b, a, w)

    def inverse(self, node: Node, factor: CoefficientMatrices | None = None) -> fmpq_mat | None:
        """Return the row of the inverse at a node, times the value of `factor` if there is one.

        Return None where a_t vanishes, so that the generic formula does not hold.
        """
        a_t, b, a, w = self.recursion(node)
        if not a_t:
            return None
        index = self.cleared.profile.power
        x = leverrier.inverse_from(b, a, w, index)
        numerators, scale = a_t.cleared()
        cofactor, norm = self.constants.rationalize(-numerators.rows[0][0])
        reciprocal = CoefficientMatrices.of(  # -1/a_t
            PolynomialMatrix(self.constants, [[cofactor * scale]], 1), norm
        )
        for _ in range(index + 1):
            x *= reciprocal
        return self.row(x if factor is None else x * factor.at(node, self.constants))

    def row(self, *matrices: CoefficientMatrices) -> fmpq_mat:
        """Return constant matrices, one after another, as a row of rational numbers."""
        blocks = (m.blocks.get(key, fmpq_mat(*m.shape)) for m in matrices for key in self.roots)
        return fmpq_mat([[x for block in blocks for x in block.entries()]])

    def matrix(
        self, rows: Mapping[Exponents, fmpq_mat], shape: tuple[int, int], start: int = 0
    ) -> CoefficientMatrices:
        """Return the polynomial matrix whose coefficients stand in these rows from `start` on."""
        blocks = {}
        for exponents, row in rows.items():
            entries = islice(row.entries(), start, None)
            for key in self.roots:
                blocks[exponents + key] = fmpq_mat(*shape, list(islice(entries, prod(shape))))
        return CoefficientMatrices(self.ring, shape, blocks)


def _on_grid(
    axes: Sequence[Sequence[fmpq]], value: Callable[[Node], fmpq_mat], interpolate: Interpolator
) -> dict[Exponents, fmpq_mat]:
    """Return the coefficients of the polynomial with these values, one variable after another."""

    def coefficients(fixed: Node) -> dict[Exponents, fmpq_mat]:
        """Interpolate in the later variables, with the first ones fixed."""
        if len(fixed) == len(axes):
            advance(1)
            return {(): value(fixed)}
        nodes = axes[len(fixed)]
        inner = [coefficients((*fixed, x)) for x in nodes]
        return {
            (power, *exponents): c
            for exponents in inner[0]
            for power, c in enumerate(interpolate(nodes, [found[exponents] for found in inner]))
        }

    with progress_bar("nodes", prod(map(len, axes))) as advance:
        return coefficients(())


def _too_few_nodes(needed: Sequence[int]) -> ArgumentError:
    return ArgumentError(
        "too few of the nodes are usable to determine the result; the degree bounds ask for "
        f"{' and '.join(map(str, needed))} at which the rank and the index do not drop"
    )


def _has_integer_coefficients(m: CoefficientMatrices) -> bool:
    return m.cleared()[1].is_one()


def newton(problem: Problem, given: Nodes) -> FractionMatrix:
    """Solve a problem by Newton's interpolation of a_t, and of B_(t-1) or its product with W."""
    cleared, scaling = clear_denominators(problem)
    evaluator = _NodeEvaluator(cleared)
    is_det = cleared.kind == "det"
    counts = [1 + (bottom if is_det else max(top, bottom)) for top, bottom in evaluator.degrees]
    evaluator.check_grid(counts)

    def value(node: Node) -> fmpq_mat:
        a_t, b, a, w = evaluator.recursion(node)
        if is_det:
            return evaluator.row(a_t)
        return evaluator.row(a_t, b if w is None else leverrier.inverse_from(b, a, w))

    axes = [list(islice(_candidates(given, k), n)) for k, n in enumerate(counts)]
    lacks_nodes = list(map(len, axes)) != counts
    rows = _on_grid(axes, value, interpolators.newton)
    a_t = evaluator.matrix(rows, (1, 1))
    if not _has_integer_coefficients(a_t):
        raise _too_few_nodes(counts)
    if is_det:
        numerator = cleared.a  # a determinant needs none
    else:
        b = evaluator.matrix(rows, cleared.shape, start=len(evaluator.roots))
        if lacks_nodes and not (a_t and _has_integer_coefficients(b)):
            raise _too_few_nodes(counts)
        numerator = b.polynomials()
        if cleared.w is None:
            numerator = leverrier.inverse_from(numerator, cleared.a, None, cleared.profile.power)
    found = leverrier.result(cleared, numerator, a_t.polynomials().rows[0][0])
    found = found._replace(rank_one=False)  # with too few nodes, Jacobi's theorem need not hold
    result = scaling.apply(cleared.field, found)
    if lacks_nodes and failures(problem, result):
        raise _too_few_nodes(counts)
    return result


def _fit_entries(
    field: Field, position: int, samples: Mapping[fmpq, list[fmpq]], degrees: tuple[int, int]
) -> list[Fraction]:
    """Return a rational function for each place in the sampled rows. Equal ones are fitted once."""
    nodes = list(samples)
    length = len(samples[nodes[0]])
    fitted: dict[tuple[fmpq, ...], Fraction] = {}
    functions = []
    with progress_bar("entries", length) as advance:
        for values in zip(*samples.values(), strict=True):
            if values not in fitted:
                pair = interpolators.bulirsch_stoer(nodes, values, degrees)
                if pair is None:
                    raise _too_few_nodes([sum(degrees) + 1])
                top, bottom = pair
                fitted[values] = from_dense(field, position, top) / from_dense(
                    field, position, bottom
                )
                work = length * (len(top) + len(bottom)) ** 2 * _CELL_WORK
                check_work(work, "the Bulirsch-Stoer tables", "use the method 'newton'")
            functions.append(fitted[values])
            advance(1)
    return functions


def bulirsch_stoer(problem: Problem, given: Nodes) -> FractionMatrix:
    """Solve a problem in one variable by rational interpolation of each entry of the inverse.

    The factor of each product of square roots is interpolated on its own. Bad nodes are skipped.
    """
    cleared, scaling = clear_denominators(problem)
    field = cleared.field
    ring = field.ring
    evaluator = _NodeEvaluator(cleared)
    used = field.used(f for matrix in cleared.matrices() for f in matrix.entries())
    if len(used) > 1:
        raise UnsupportedError(
            f"the method 'bulirsch-stoer' takes one variable, and this needs {len(used)}, "
            "conjugates and exponentials included; use 'newton'"
        )
    top, bottom = evaluator.inverse_degrees()[used[0]] if used else (0, 0)
    # To clear the denominator of square roots, both parts are multiplied by its conjugates.
    conjugates = len(evaluator.roots) - 1
    degrees = top + conjugates * bottom, bottom + conjugates * bottom
    needed = sum(degrees) + 1
    evaluator.check_grid([needed])
    candidates = _candidates(given, min(used, default=-1))
    tried = ((x, evaluator.inverse((x,) * ring.size)) for x in candidates)
    samples = dict(islice(((x, row.entries()) for x, row in tried if row is not None), needed))
    if not samples:
        raise _too_few_nodes([needed])
    parts = _fit_entries(field, min(used, default=0), samples, degrees)
    roots = [fraction(field, ring.monomial((0,) * ring.size + key)) for key in evaluator.roots]
    height, width = cleared.shape
    entries = [
        total(root * part for root, part in zip(roots, parts[k :: height * width], strict=True))
        for k in range(height * width)
    ]
    rows = [entries[i * width : (i + 1) * width] for i in range(height)]
    inverse = FractionMatrix(field, rows, width)
    result = scaling.apply(field, UnreducedMatrix(*inverse.cleared()))
    if len(samples) < needed and failures(problem, result):
        raise _too_few_nodes([needed])
    return result


def _variable_at_fault(evaluator: _NodeEvaluator, node: Node, random: Random) -> int:
    """Return the first k for which a_t is nonzero once coordinates 0 to k of a node are random."""
    generic = tuple(fmpq(random.getrandbits(64)) for _ in node)
    for k in range(len(node)):
        if evaluator.recursion(generic[: k + 1] + node[k + 1 :]).a_t:
            return k
    return 0


def _good_grid(
    evaluator: _NodeEvaluator, counts: Sequence[int], given: Nodes, factor: CoefficientMatrices
) -> tuple[list[list[fmpq]], dict[Node, fmpq_mat]]:
    """Return nodes for each variable such that no combination is bad, and the inverse at each.

    An axis is shorter than its count if the user's nodes run out.
    """
    random = Random(0)

    def scattered() -> Iterator[fmpq]:
        return (fmpq(1000 * k + random.randrange(1000)) for k in count(1))

    supplies = [
        _candidates(given, k) if k in given or k == 0 else scattered() for k in range(len(counts))
    ]
    axes = [list(islice(supply, n)) for supply, n in zip(supplies, counts, strict=True)]
    found: dict[Node, fmpq_mat] = {}
    while all(axes):
        for node in product(*axes):
            if node in found:
                continue
            row = evaluator.inverse(node, factor)
            if row is None:  # replace one coordinate, and go through the grid again
                k = _variable_at_fault(evaluator, node, random)
                axes[k] = [x for x in axes[k] if x != node[k]] + list(islice(supplies[k], 1))
                break
            found[node] = row
        else:
            break
    return axes, found


def _may_be_polynomial(evaluator: _NodeEvaluator, degree: int, factor: CoefficientMatrices) -> bool:
    """Whether the inverse times `factor` may be a polynomial of this degree; False is a proof.

    Along a line, the differences of a polynomial above its degree vanish. They are taken of one
    combination of the entries, and modulo a prime, which keeps the test cheap.
    """
    evaluator.check_grid([degree + 2])
    random = Random(0)
    p = 2**61 - 1
    line = [(random.getrandbits(20), random.getrandbits(10)) for _ in range(evaluator.ring.size)]
    difference = nmod(0, p)
    for k in range(degree + 2):
        row = evaluator.inverse(tuple(fmpq(a + k * b) for a, b in line), factor)
        if row is None or any(x.q % p == 0 for x in row.entries()):
            return True
        mixed = sum(nmod(x.p, p) / nmod(x.q, p) * pow(3, j, p) for j, x in enumerate(row.entries()))
        difference += mixed * (-1) ** k * comb(degree + 1, k)
    return not difference


def lagrange(problem: Problem, given: Nodes) -> FractionMatrix:
    """Solve a problem by Lagrange's interpolation of the inverse itself.

    Raises `UnsupportedError` unless the inverse is a polynomial matrix.
    """
    cleared, scaling = clear_denominators(problem, uniform=True)
    field = cleared.field
    ring = field.ring
    evaluator = _NodeEvaluator(cleared)
    degrees = evaluator.inverse_degrees()
    # An exponential in a denominator is no pole, so the inverse is multiplied by enough of them.
    units: Poly = ring.monomial(
        bottom if k in field.exponentials else 0 for k, (_, bottom) in enumerate(degrees)
    )
    factor = ring.mul(scaling.rows[0].num, units)
    counts = [top + int(d) + 1 for (top, _), d in zip(degrees, factor.degrees(), strict=False)]
    scale = CoefficientMatrices.of(PolynomialMatrix(ring, [[factor]], 1))
    available = [min(n, len(given[k])) if k in given else n for k, n in enumerate(counts)]
    tests_first = prod(available) > sum(counts) / 2  # else the test would cost more than the nodes
    if tests_first and not _may_be_polynomial(evaluator, sum(counts), scale):
        raise UnsupportedError(_NO_POLYNOMIAL)
    evaluator.check_grid(available)
    axes, found = _good_grid(evaluator, counts, given, scale)
    if all(axes):
        rows = _on_grid(axes, found.__getitem__, interpolators.lagrange)
        scaled = evaluator.matrix(rows, cleared.shape).fractions(field)
        result = scaled * fraction(field, ring.one, units)
        if not failures(problem, result):
            return result
    has_all_nodes = list(map(len, axes)) == counts
    if has_all_nodes or not (tests_first or _may_be_polynomial(evaluator, sum(counts), scale)):
        raise UnsupportedError(_NO_POLYNOMIAL)
    raise _too_few_nodes(counts)
