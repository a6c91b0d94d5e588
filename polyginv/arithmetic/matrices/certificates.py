"""Proof that a rank found modulo a prime holds for the functions that the generators stand for.

The rank must be the same on every branch of the roots. An unknown relation among the functions
could lower it but never raise it, so it is then enough that the pivot minor is not zero. Ball
arithmetic shows that at every sample point, since an identity may hold in one region only.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from operator import mul
from typing import NamedTuple

from flint import acb, acb_mat, fmpz_mod_ctx, fmpz_mod_mat

from polyginv.arithmetic.calculus.nonzero import PRECISIONS, suspects
from polyginv.arithmetic.calculus.samples import SampleBalls, samples_of
from polyginv.arithmetic.fields.balls import ball_at
from polyginv.arithmetic.fields.field import Field
from polyginv.arithmetic.fields.generators import is_algebraic, symbols_in
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.arithmetic.rings.ball_arithmetic import precision
from polyginv.arithmetic.rings.ring import Poly
from polyginv.arithmetic.rings.sharing import IdentityCache
from polyginv.errors import PoleError, UnsupportedError

# It encloses a matrix's value, given the index of a sample point and the bits of precision.
BallMatrices = Callable[[int, int], acb_mat]


class RankEvidence(NamedTuple):
    """A matrix on the other branches of its roots, and at true values of its functions."""

    field: Field
    branches: list[fmpz_mod_mat]
    balls: BallMatrices

    def times(self, other: RankEvidence) -> RankEvidence:
        """Return the evidence for the product of the two matrices."""
        products = list(map(mul, self.branches, other.branches))
        balls = cache(lambda *at: self.balls(*at) * other.balls(*at))
        return RankEvidence(self.field, products, balls)

    def confirm(self, rows: list[int], columns: list[int]) -> None:
        """Raise `UnsupportedError` unless these pivots give a largest nonsingular submatrix."""
        rank = len(rows)
        for values in self.branches:
            entries = [values[i, j] for i in rows for j in columns]
            block = fmpz_mod_mat(rank, rank, entries, fmpz_mod_ctx(values.modulus()))
            if _rank(values) != rank or _rank(block) < rank:
                raise depends_on_a_branch(self.field)
        if self.field.may_hide_relations:
            _require_nonzero_minor(self.field, self.balls, rows, columns)


def _rank(values: fmpz_mod_mat) -> int:
    return values.rref()[1] if values.nrows() and values.ncols() else 0


def balls_of(matrix: FractionMatrix) -> BallMatrices:
    """Return the function that encloses the matrix at a sample point. It remembers its results."""
    field = matrix.field

    @cache
    def balls(index: int, _bits: int) -> acb_mat:  # the caller sets the precision; it is a key here
        at = SampleBalls(samples_of(field)[index]).ring_point(field, field.used(matrix.polys()))
        value = IdentityCache[Poly, acb](lambda f: ball_at(f, at))
        entries = [value(x.pair[0]) / value(x.pair[1]) for x in matrix.entries()]
        return acb_mat(*matrix.shape, entries)

    return balls


def _verdicts(
    field: Field, balls: BallMatrices, rows: list[int], columns: list[int]
) -> Iterator[bool]:
    """Yield, for each sample at which the matrix is finite, whether the minor is surely nonzero."""
    for index in range(len(samples_of(field))):
        verdict = None
        for bits in PRECISIONS:
            with precision(bits), suppress(PoleError):
                here = balls(index, bits)
                if all(x.is_finite() for x in here.entries()):
                    entries = [here[i, j] for i in rows for j in columns]
                    verdict = not acb_mat(len(rows), len(rows), entries).det().contains(0)
                    if verdict:
                        break
        if verdict is not None:
            yield verdict


def _require_nonzero_minor(
    field: Field, balls: BallMatrices, rows: list[int], columns: list[int]
) -> None:
    """Raise `UnsupportedError` unless the minor is nonzero at every sample that has a value."""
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
    """Return the error for a rank or a pivot that differs from one branch to another."""
    inside = {s.name for g in field.generators if is_algebraic(g) for s in symbols_in(g)}
    return UnsupportedError(
        "the rank or a pivot depends on a sign, or on the branch of a root; an assumption such as "
        f"positive=True on {', '.join(sorted(inside))}, or on a new symbol for what stands under "
        "the root or in Abs, would settle it"
    )
