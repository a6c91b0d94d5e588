"""Proof that a rank which holds for free generators holds for the functions that they stand for.

No unknown relation can raise a rank. So it is enough that the pivot minor is not zero, which a
ball at true values shows. Several points are taken, since an identity may hold in one region only.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from random import Random

from flint import acb, acb_mat, fmpq

from ..analysis.signs import assumed
from ..errors import PoleError, UnsupportedError
from ..fields.field import Field
from ..fields.generators import (
    Conjugate,
    Generator,
    is_algebraic,
    may_hide_relations,
    parts_of,
    symbols_in,
)
from ..fields.numerics import FIRST_BITS, ball_at, precision, ring_point
from ..fields.symbols import Symbol
from ..rings.ring import Poly
from ..rings.sharing import OnceEach
from .fraction_matrix import FractionMatrix

Balls = Callable[[int, int], acb_mat]  # from the number of a sample, and a precision

_REGIONS = ((1, 1), (4, 1), (1, -1), (2, 0), (9, 0), (1, 0))  # a size, and a sign if all have one
_PRECISIONS = FIRST_BITS, 10 * FIRST_BITS


def _sample(symbol: Symbol, index: int, is_complex: bool) -> acb:
    random, (size, sign) = Random(f"{symbol} {index}"), _REGIONS[index]
    sign = (
        assumed(symbol, "nonnegative") - assumed(symbol, "nonpositive")
        or sign
        or random.choice([1, -1])
    )
    if assumed(symbol, "integer"):
        whole = 2 * random.randrange(10, 60)
        return acb(
            sign
            * (
                whole
                + (not assumed(symbol, "even") and (assumed(symbol, "odd") or random.randrange(2)))
            )
        )
    real, imaginary = (fmpq(random.randrange(2**29, 2**30), 2**30) * size * sign for _ in range(2))
    return acb(0, real) if assumed(symbol, "imaginary") else acb(real, imaginary * is_complex)


def balls_of(matrix: FractionMatrix) -> Balls:
    field = matrix.field
    parts = [part for g in field.generators for part in parts_of(g)]

    @cache
    def balls(index: int, _: int) -> acb_mat:
        point = {s: _sample(s, index, Conjugate(s) in parts) for s in field.symbols}
        at = ring_point(field, field.used(matrix.polys()), point)
        value = OnceEach[Poly, acb](lambda f: ball_at(f, at))
        return acb_mat(
            *matrix.shape, [value(x.pair[0]) / value(x.pair[1]) for x in matrix.entries()]
        )

    return balls


def _verdicts(balls: Balls, rows: list[int], columns: list[int]) -> Iterator[bool]:
    """For each sample at which the matrix has a value, whether the minor is surely not zero."""
    for index in range(len(_REGIONS)):
        verdict = None
        for bits in _PRECISIONS:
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


def _name(g: Generator) -> str:
    function = getattr(g, "function", "exp")
    return function if isinstance(function, str) else type(function.expr).__name__


def certify(field: Field, balls: Balls, rows: list[int], columns: list[int]) -> None:
    verdicts = list(_verdicts(balls, rows, columns))
    if verdicts and all(verdicts):
        return
    suspects = [part for g in field.generators if may_hide_relations(g) for part in parts_of(g)]
    names = {_name(g) for g in suspects if may_hide_relations(g)} - {"group"}
    advice = (
        "an assumption such as positive=True may settle it"
        if any(verdicts)
        else "rewrite the entries without it"
    )
    raise UnsupportedError(
        "the rank cannot be proved: a pivot or a denominator cannot be told from zero, so there "
        f"may be a hidden relation among {', '.join(sorted(names))}; {advice}"
    )


def depends_on_a_branch(field: Field) -> UnsupportedError:
    inside = {s.name for g in field.generators if is_algebraic(g) for s in symbols_in(g)}
    return UnsupportedError(
        "the rank or a pivot depends on a sign, or on the branch of a root; an assumption such as "
        f"positive=True on {', '.join(sorted(inside))}, or on a new symbol for what stands under "
        "the root or in Abs, would settle it"
    )
