"""Proof that a rank which holds for free generators holds for the functions that they stand for.

No unknown relation can raise a rank. So it is enough that the pivot minor is not zero, which a
ball at true values shows. It must do so at every sample, since an identity may hold in one region.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache

from flint import acb, acb_mat

from polyginv.arithmetic.calculus.nonzero import PRECISIONS, suspects
from polyginv.arithmetic.calculus.samples import SampleBalls, samples_of
from polyginv.arithmetic.fields.balls import ball_at
from polyginv.arithmetic.fields.field import Field
from polyginv.arithmetic.fields.generators import is_algebraic, symbols_in
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.arithmetic.rings.precision import precision
from polyginv.arithmetic.rings.ring import Poly
from polyginv.arithmetic.rings.sharing import OnceEach
from polyginv.errors import PoleError, UnsupportedError

Balls = Callable[[int, int], acb_mat]  # from the number of a sample, and a precision


def balls_of(matrix: FractionMatrix) -> Balls:
    field = matrix.field

    @cache
    def balls(index: int, _: int) -> acb_mat:
        at = SampleBalls(samples_of(field)[index]).ring_point(field, field.used(matrix.polys()))
        value = OnceEach[Poly, acb](lambda f: ball_at(f, at))
        return acb_mat(
            *matrix.shape, [value(x.pair[0]) / value(x.pair[1]) for x in matrix.entries()]
        )

    return balls


def _verdicts(field: Field, balls: Balls, rows: list[int], columns: list[int]) -> Iterator[bool]:
    """For each sample at which the matrix has a value, whether the minor is surely not zero."""
    for index in range(len(samples_of(field))):
        verdict = None
        for bits in PRECISIONS:
            with precision(bits), suppress(PoleError):
                here = balls(index, bits)
                if all(x.is_finite() for x in here.entries()):
                    block = acb_mat(
                        len(rows), len(rows), [here[i, j] for i in rows for j in columns]
                    )
                    if verdict := not block.det().contains(0):
                        break
        if verdict is not None:
            yield verdict


def certify(field: Field, balls: Balls, rows: list[int], columns: list[int]) -> None:
    verdicts = list(_verdicts(field, balls, rows, columns))
    if verdicts and all(verdicts):
        return
    advice = (
        "an assumption such as positive=True may settle it"
        if any(verdicts)
        else "rewrite the entries without it"
    )
    raise UnsupportedError(
        "the rank cannot be proved: a pivot or a denominator cannot be told from zero, so there "
        f"may be a hidden relation among {suspects(field)}; {advice}"
    )


def depends_on_a_branch(field: Field) -> UnsupportedError:
    inside = {s.name for g in field.generators if is_algebraic(g) for s in symbols_in(g)}
    return UnsupportedError(
        "the rank or a pivot depends on a sign, or on the branch of a root; an assumption such as "
        f"positive=True on {', '.join(sorted(inside))}, or on a new symbol for what stands under "
        "the root or in Abs, would settle it"
    )
