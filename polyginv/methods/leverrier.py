"""The Leverrier-Faddeev recursion, for any representation of a square matrix.

J. Jones, N. P. Karampetakis and A. C. Pugh, "An algorithm for the computation of the generalized
inverse and its implementation via Maple"; N. P. Karampetakis, P. S. Stanimirović and M. B. Tasić,
"On the computation of the Drazin inverse of a polynomial matrix".
"""

from collections.abc import Iterator
from itertools import count, islice
from typing import Any, Generic, NamedTuple, TypeVar

from ..algebra.coefficients import Coefficients, DenseCoefficients
from ..algebra.grid import Grid
from ..algebra.ring import Poly
from ..algebra.symmetric import Symmetric
from ..algebra.table import Table
from ..problems.answer import Answer, over_power
from ..problems.bounds import bounds
from ..problems.task import Task
from ..settings import progress_bar

Square = TypeVar("Square", Grid, Coefficients, Table)


class Step(NamedTuple, Generic[Square]):
    a: Any  # a scalar of the representation
    b: Square
    product: Square  # M B_(j-1)


def steps(m: Square) -> Iterator[Step[Square]]:
    """Yield (a_j, B_j) for j = 1, 2, ... until B_j vanishes."""
    product = m
    for j in count(1) if m.height else ():
        a = product.trace() / -j
        b = product.shifted(a)
        yield Step(a, b, product)
        if not b:
            return
        product = m @ b


def core(m: Square, t: int) -> tuple[Any, Square]:
    """a_t and B_(t-1). Of the last product only the trace is needed, or at full order one entry."""
    b = m.identity()
    with progress_bar("Leverrier-Faddeev", t) as advance:
        for step in islice(steps(m), t - 1):
            b = step.b
            advance(1)
    if t == m.height:  # M B_(t-1) = -a_t I
        return (m.take([0]) @ b.take(None, [0])).trace() / -1, b
    return m.trace_with(b) / -t, b


def pencil(task: Task, a: Square, w: Square | None) -> Square:
    """The matrix M of the recursion: A, or the smaller of W A and A W."""
    if w is None:
        return a
    return w @ a if task.a.width <= task.a.height else a @ w


def numerator(task: Task, a: Square, w: Square | None, b: Square) -> Square:
    """B W or W B; for the Drazin inverse, A^k B^(k+1)."""
    if w is not None:
        return b @ w if task.a.width <= task.a.height else w @ b
    result = b
    if task.profile.power:
        projector = a @ b
        for _ in range(task.profile.power):
            result = result @ projector
    return result


def answer(task: Task, top: Grid, a_t: Poly) -> Answer:
    """X = top / (-a_t)^(k+1), and det A = (-1)^n a_n."""
    ring = task.field.ring
    if task.kind == "det":
        return Answer(Grid(ring, [[-a_t if task.a.height % 2 else a_t]], 1), ring.one)
    return over_power(task.between_sides(top), -a_t, task.profile.power + 1)


def solve(task: Task) -> Answer:
    """On sparse polynomial entries."""
    a, w = task.a, task.w
    if w is not None and task.is_symmetric():
        gram = w.times(a, True) if a.width <= a.height else a.times(w, True)
        m: Grid = Symmetric(a.ring, gram.rows, gram.width)
    else:
        m = pencil(task, a, w)
    a_t, b = core(m, task.profile.rank)
    return answer(task, numerator(task, task.a, task.w, b), a_t)


def solve_on(form: type[Coefficients], task: Task) -> Answer:
    """On coefficient matrices: the full array of them, or only those in the Φ sets."""
    if form is DenseCoefficients:
        DenseCoefficients.check_recursion(
            bounds(task).partial, task.profile.rank * (task.profile.power + 1)
        )
    a, w = form.of(task.a), None if task.w is None else form.of(task.w)
    a_t, b = core(pencil(task, a, w), task.profile.rank)
    return answer(task, numerator(task, a, w, b).grid(), a_t.grid().rows[0][0])
