"""What `over=` and `variables=` ask for: inverses and solutions with entries in a ring."""

from typing import Any

from polyginv.arithmetic.fields.conjugation import find_symbol
from polyginv.arithmetic.fields.fraction import Fraction, fraction
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix, size, together
from polyginv.arithmetic.matrices.ranks import pivots_of
from polyginv.arithmetic.rings.lowest_terms.one_fraction import common_divisor
from polyginv.arithmetic.rings.ring import Poly
from polyginv.errors import ArgumentError, NoInverseError, UnsupportedError, require_choice
from polyginv.formats.reading.variables import declared_symbols
from polyginv.solver.over_ring.primitive import in_variables, mixed_minors
from polyginv.solver.over_ring.shortest import shortest_solution
from polyginv.solver.over_ring.syzygies import null_vectors
from polyginv.values.scalars import scalar_of

_LOW = 5  # degree of the minors, up to which a message says where they vanish
_ROUNDED = (
    ". Its coefficients look like floats, and rounding keeps terms from cancelling: write them "
    "exactly, with fractions and sqrt, or read them with tolerance="
)


class Over:
    """The polynomials, or Laurent polynomials, in some variables of these matrices' field."""

    def __init__(self, over: str, variables: Any, *matrices: FractionMatrix) -> None:
        self.laurent, self.name = over == "laurent", "Laurent" if over == "laurent" else over
        self.option = over
        self.matrices = together(*matrices)
        self.field = field = self.matrices[0].field
        polys = [f for matrix in self.matrices for f in matrix.polys()]
        symbols = field.used_symbols(polys)
        self.listed = None if variables is None else declared_symbols(variables)
        if self.listed is not None:
            keys = (s.key for s in self.listed)
            symbols = [s for key in keys if (s := find_symbol(symbols, key))]
        if not field.is_free_but_for_numbers:
            raise UnsupportedError(
                f"a {self.name} result takes no special functions, and only roots of numbers"
            )
        if inside := field.inside_functions(polys, symbols):
            raise UnsupportedError(
                f"{inside.name} occurs inside a function; substitute a variable for that, or make "
                "it a parameter with variables="
            )
        self.positions = sorted(map(field.position, symbols))

    @classmethod
    def asked(cls, over: str, variables: Any, *matrices: FractionMatrix) -> "Over | None":
        """None for the rational functions."""
        require_choice("over", over, ("rational", "polynomial", "laurent"))
        if over == "rational" and variables is not None:
            raise ArgumentError('variables= goes with over="polynomial" or over="laurent"')
        return None if over == "rational" else cls(over, variables, *matrices)

    @property
    def variables(self) -> list[Any] | None:
        """The option `variables=` that gives this ring again."""
        return None if self.listed is None else [s.key for s in self.listed]

    def holds(self, entry: Fraction) -> bool:
        """Whether an entry, perhaps with new variables, lies in the ring."""
        field = entry.field
        den = entry.den / entry.den.term_content() if self.laurent else entry.den
        names = {s.name for s in field.used_symbols([den])}
        return not names if self.listed is None else names.isdisjoint(s.name for s in self.listed)

    def require(self, name: str, matrix: FractionMatrix) -> None:
        for entry in matrix.entries():
            if not self.holds(entry):
                raise ArgumentError(
                    f"{name} must be {self.name}, but {matrix.place_of(entry)} is not"
                )

    def solve(self, a: FractionMatrix, c: FractionMatrix) -> FractionMatrix | None:
        return shortest_solution(a.to(self.field), c.to(self.field), self.positions, self.laurent)

    def null_vectors(self, a: FractionMatrix) -> FractionMatrix:
        return null_vectors(a, self.positions)

    def inner_inverse(self, a: FractionMatrix) -> FractionMatrix | None:
        """X with A X A = A. It is enough that the pivot rows and columns agree."""
        rows, columns = pivots_of(a)
        if len(rows) == a.height:
            return self.solve(a, a.identity())
        if len(rows) == a.width:
            found = self.solve(a.T, a.T.identity())
            return None if found is None else found.T
        found = self.solve(
            a.take(rows).kron(a.take(None, columns).T),
            a.take(rows, columns).reshaped(len(rows) ** 2, 1),
        )
        return None if found is None else found.reshaped(a.width, a.height)

    def without_units(self, f: Poly) -> Poly:
        f = in_variables(f, self.field, self.positions)
        return f / f.term_content() if self.laurent else f

    def _written(self, f: Poly) -> str:
        return repr(scalar_of(fraction(self.field, f if f.leading_coefficient() > 0 else -f)))

    def _zeros(self, minors: list[Poly]) -> str:
        ring = self.field.ring
        if not ring.is_number(common := self.without_units(common_divisor(ring, minors))):
            return f"the common factor {self._written(common)}"
        if (
            len(self.positions) != 2
            or ring.size > 4
            or max(f.total_degree() for f in minors) > _LOW
        ):
            return "common zeros"
        places = []
        for k, other in zip(self.positions[::-1], self.positions, strict=True):
            f = common_divisor(
                ring, [ring.reduce(g.resultant(h, k)) for g, h in (minors[:2], minors[2:])]
            )
            places.append(
                self._written(self.without_units(f / f.gcd(f.derivative(other)))) + " = 0"
            )
        return f"common zeros, all where {' and '.join(places)}"

    def no_inverse(self, a: FractionMatrix, which: str) -> NoInverseError:
        """The error, with its reason."""
        rank = len(pivots_of(a)[0])
        verdict = f"the {size(a)} matrix has no {self.name} {which}"
        if not all(map(Over("laurent", self.listed, a).holds, a.entries())):
            return NoInverseError(f"{verdict}: its zeros leave poles in every one")
        what = "entries have" if rank == 1 else f"{rank}x{rank} minors have"
        what = "determinant has" if (rank, rank) == a.shape else what
        reason = f"its {what} {self._zeros(mixed_minors(a, rank, 4))}"
        advice = _ROUNDED * a.looks_rounded()
        return NoInverseError(f"{verdict}: {reason.replace('has the common', 'has the')}{advice}")
