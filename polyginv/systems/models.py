"""The transfer matrices of state-space models in one dimension and in several.

Each is C P⁻¹ B + D for the model's pencil P. The readers of a model's matrices, which check their
shapes, serve the rest of `systems` too.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from polyginv.arithmetic.fields.field import join
from polyginv.arithmetic.fields.fraction import Fraction
from polyginv.arithmetic.fields.symbols import Symbol
from polyginv.arithmetic.matrices.fraction_matrix import (
    FractionMatrix,
    require_shape,
    require_square,
    size,
)
from polyginv.errors import (
    ArgumentError,
    NoInverseError,
    ShapeError,
    require_integer,
    require_list,
    shown,
)
from polyginv.formats.reading.variables import declared_symbols, fresh_variable
from polyginv.problems.problem import linear_system
from polyginv.solver.pencils import solve_pencil
from polyginv.solver.pipeline import compute
from polyginv.systems.frequency import conventional_among
from polyginv.values.arguments import read, warn_if_reordered
from polyginv.values.matrices import RationalMatrix, matrix_of
from polyginv.values.state_space import frequency_of, is_state_space, state_matrices


class _DefaultName(str):
    """A default name, which `is` tells from the same name given by the user.

    Only the default gives way to z for a discrete model.
    """


_DEFAULT_S = _DefaultName("s")


def read_shaped(
    name: str, data: Any, shape: tuple[int | None, int | None], reason: str
) -> FractionMatrix:
    """Read the argument `name`, and raise `ShapeError` unless it has this shape.

    None stands for any length. `reason` says in the message why the shape is needed.
    """
    matrix = read(name, data)
    require_shape(name, matrix, shape, reason)
    return matrix


def _read_or_zero(name: str, data: Any, shape: tuple[int, int], reason: str) -> FractionMatrix:
    return FractionMatrix.zeros(*shape) if data is None else read_shaped(name, data, shape, reason)


def read_state_matrix(name: str, data: Any) -> FractionMatrix:
    """Read the argument `name` as the state matrix of a model, which must be square."""
    matrix = read(name, data)
    require_square(matrix, "a state-space model", name)
    return matrix


def _read_output_matrices(
    C: Any, D: Any, a: FractionMatrix, b: FractionMatrix
) -> tuple[FractionMatrix, FractionMatrix]:
    """Return C and D. None or the number 0 stands for a zero D of any shape."""
    c = read_shaped("C", C, (None, a.width), f"the state matrix is {size(a)}")
    if D is None or (isinstance(D, int | float) and D == 0):
        return c, FractionMatrix.zeros(c.height, b.width)
    reason = f"C is {size(c)} and the input matrix is {size(b)}"
    return c, read_shaped("D", D, (c.height, b.width), reason)


def _read_model(A: Any, B: Any, C: Any, D: Any, E: Any) -> list[FractionMatrix]:
    """Return [A, B, C, D, E] with shapes that agree. E is by default the identity."""
    a = read_state_matrix("A", A)
    b = read_shaped("B", B, (a.height, None), f"A is {size(a)}")
    e = a.identity() if E is None else read_shaped("E", E, a.shape, f"A is {size(a)}")
    return [a, b, *_read_output_matrices(C, D, a, b), e]


@contextmanager
def _requiring_regular_pencil() -> Iterator[None]:
    """Reword a `NoInverseError` inside the block as that of a singular pencil."""
    try:
        yield
    except NoInverseError:
        raise NoInverseError(
            "the pencil is singular: its determinant is identically zero, "
            "so the model has no transfer matrix"
        ) from None


@_requiring_regular_pencil()
def _transfer(
    pencil: FractionMatrix, b: FractionMatrix, c: FractionMatrix, d: FractionMatrix
) -> RationalMatrix:
    """Return C pencil⁻¹ B + D."""
    return matrix_of(compute(linear_system(pencil, b, left=c)) + d)


def shift_symbols(variables: Any) -> list[Symbol]:
    """Read the option `variables=` of a model in several dimensions. It must name at least two."""
    symbols = declared_symbols(variables)
    if len(symbols) < 2:
        raise ArgumentError(
            f"variables must name a shift for each direction, not {shown(variables)}"
        )
    return symbols


def _shifts(variables: Any, matrices: Sequence[FractionMatrix]) -> list[Fraction]:
    """Return the shift variables that the option names, which must not occur in the matrices."""
    symbols = shift_symbols(variables)
    if conventional_among(symbols) in ([], symbols):  # else a filter needs them named, in order
        warn_if_reordered(symbols)
    return [fresh_variable(symbol, matrices) for symbol in symbols]


def _read_model_or_state_space(
    operation: str, A: Any, B: Any, C: Any, D: Any, E: Any
) -> list[FractionMatrix]:
    if not is_state_space(A):
        if B is None or C is None:
            raise ArgumentError(f"{operation} needs B and C beside A, or a StateSpace")
        return _read_model(A, B, C, D, E)
    if any(matrix is not None for matrix in (B, C, D)):
        raise ArgumentError("give either a StateSpace or the matrices A, B, C and D")
    a, b, c, d = state_matrices(A)
    return _read_model(a, b, c, d, E)


def _frequency(A: Any, variable: Any, model: list[FractionMatrix]) -> Fraction:
    """Return the frequency variable, with the time base of a `StateSpace` or of a realization."""
    if is_state_space(A):
        return frequency_of(A, None if variable is _DEFAULT_S else variable, model)
    timebase = join(matrix.field for matrix in model).timebase
    sampled = timebase._replace(firm=True) if timebase and timebase.dt else None
    s = fresh_variable("z" if sampled and variable is _DEFAULT_S else variable, model)
    if sampled and not sampled.contradicts([s.field.symbols[0].name]):
        return s.to(s.field.with_timebase(sampled))
    return s


def transfer_matrix(
    A: Any,
    B: Any = None,
    C: Any = None,
    D: Any = None,
    *,
    E: Any = None,
    variable: Any = _DEFAULT_S,
) -> RationalMatrix:
    """C (s E - A)^-1 B + D, in lowest terms. D and E default to zero and the identity.

    A ``StateSpace`` of python-control or SymPy may stand for all four matrices. A discrete one
    gets the variable z unless another is named, and the result keeps its ``dt``. So do the
    matrices that :func:`realization` gives for a discrete system.

    >>> pg.systems.transfer_matrix("[0, 1; -k, -0.5]", "[0; 1]", "[1, 0]")
    [2/(2*s^2 + s + 2*k)]
    """
    model = _read_model_or_state_space("transfer_matrix", A, B, C, D, E)
    a, b, c, d, e = model
    s = _frequency(A, variable, model)
    with _requiring_regular_pencil():
        return matrix_of(solve_pencil(s, None if E is None else e, a, (c, b)) + d)


def system_matrix(
    A: Any,
    B: Any = None,
    C: Any = None,
    D: Any = None,
    *,
    E: Any = None,
    variable: Any = _DEFAULT_S,
) -> RationalMatrix:
    """Rosenbrock's [s E - A, -B; C, D]. Its :func:`zeros` are the invariant zeros.

    The arguments are those of :func:`transfer_matrix`.

    >>> pg.systems.system_matrix("[a]", "[1]", "[c]")
    [s - a, -1;
         c,  0]
    """
    model = _read_model_or_state_space("system_matrix", A, B, C, D, E)
    a, b, c, d, e = model
    s = _frequency(A, variable, model)
    return matrix_of((e * s - a).beside(-b).above(c.beside(d)))


def roesser(
    A: Any,
    B: Any,
    C: Any,
    D: Any = None,
    *,
    sizes: Sequence[int],
    E: Any = None,
    variables: Any = ("z1", "z2"),
) -> RationalMatrix:
    """C (E diag(z1 I, z2 I) - A)^-1 B + D, for Roesser's model

    ``E [xh(i+1, j); xv(i, j+1)] = A [xh(i, j); xv(i, j)] + B u(i, j)``.

    `sizes` are those of the horizontal and the vertical state. More sizes and variables give a
    model in more dimensions.

    >>> pg.systems.roesser("[0, 1; 1, 0]", "[1; 0]", "[1, 0]", sizes=(1, 1))
    [z2/(z1*z2 - 1)]
    """
    model = _read_model(A, B, C, D, E)
    a, b, c, d, e = model
    shifts = _shifts(variables, model)
    sizes = [require_integer("each of sizes", n, 0) for n in require_list("sizes", sizes)]
    if len(sizes) != len(shifts) or sum(sizes) != a.height:
        raise ShapeError(
            f"sizes is {tuple(sizes)}, but must be {len(shifts)} numbers that add up to "
            f"{a.height}, since A is {size(a)}"
        )
    diagonal = [z for z, count in zip(shifts, sizes, strict=True) for _ in range(count)]
    scaled = [[x * z for x, z in zip(row, diagonal, strict=True)] for row in e.rows]
    return _transfer(FractionMatrix.of(scaled, a.width) - a, b, c, d)


def fornasini_marchesini(
    A1: Any,
    A2: Any,
    B1: Any,
    B2: Any,
    C: Any,
    D: Any = None,
    *,
    A0: Any = None,
    B0: Any = None,
    E: Any = None,
    variables: Any = ("z1", "z2"),
) -> RationalMatrix:
    """The transfer matrix of the model, with y = C x + D u,

    ``E x(i+1, j+1) = A0 x(i, j) + A1 x(i+1, j) + A2 x(i, j+1)
    + B0 u(i, j) + B1 u(i+1, j) + B2 u(i, j+1)``.

    z1 advances i, and z2 advances j. Without A0 and B0 this is the second model of Fornasini
    and Marchesini; with None for B1 and B2, the first.

    >>> pg.systems.fornasini_marchesini("[a]", "[b]", "[1]", "[0]", "[1]")
    [z1/(z1*z2 - a*z1 - b*z2)]
    """
    a1 = read_state_matrix("A1", A1)
    reason = f"A1 is {size(a1)}"
    a0 = _read_or_zero("A0", A0, a1.shape, reason)
    a2 = _read_or_zero("A2", A2, a1.shape, reason)
    e = a1.identity() if E is None else read_shaped("E", E, a1.shape, reason)
    inputs = {"B0": B0, "B1": B1, "B2": B2}
    first = next((name for name, m in inputs.items() if m is not None), None)
    if first is None:
        raise ArgumentError("the model needs at least one of B0, B1 and B2")
    b = read_shaped(first, inputs[first], (a1.height, None), reason)
    reason = f"{first} is {size(b)}"
    b0, b1, b2 = (_read_or_zero(name, m, b.shape, reason) for name, m in inputs.items())
    c, d = _read_output_matrices(C, D, a1, b)
    shifts = _shifts(variables, [a0, a1, a2, b0, b1, b2, c, d, e])
    if len(shifts) != 2:
        raise ArgumentError(f"variables must name two shifts, not {shown(variables)}")
    z1, z2 = shifts
    return _transfer(e * (z1 * z2) - a0 - a1 * z1 - a2 * z2, b0 + b1 * z1 + b2 * z2, c, d)
