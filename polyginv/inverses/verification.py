"""The exact test of a claimed inverse."""

from typing import Any, Self

from polyginv.arithmetic.calculus.identities import with_simpler_constants
from polyginv.arithmetic.calculus.nonzero import are_all_zero
from polyginv.arithmetic.fields.conjugation import Domain
from polyginv.arithmetic.fields.field import RATIONALS
from polyginv.arithmetic.matrices.fraction_matrix import (
    ComparedMatrix,
    FractionMatrix,
    conjugation_for,
    require_shape,
    require_square,
    size,
    together,
)
from polyginv.arithmetic.matrices.point_matrix import PointMatrix, at_random_point
from polyginv.errors import ArgumentError, require_choice, shown
from polyginv.inverses.family import class_digits, read_weights
from polyginv.problems import equations
from polyginv.values.arguments import read

_KINDS = (
    "pinv",
    "drazin",
    "group_inverse",
    "inv",
    "left_inverse",
    "right_inverse",
    "weighted_pinv",
    "outer_inverse",
)
_NEEDS = {"weighted_pinv": ["M", "N"], "outer_inverse": ["W"]}


def full_name(kind: object) -> Any:
    """A kind is a function's name, or its first word."""
    return next((name for name in _KINDS if kind == name.partition("_")[0]), kind)


class Verdict(int):
    """True or false, with the equations that fail in ``failed``."""

    failed: tuple[str, ...]

    def __new__(cls, failed: tuple[str, ...]) -> Self:
        verdict = super().__new__(cls, not failed)
        verdict.failed = failed
        return verdict

    def __getnewargs__(self) -> tuple[Any]:
        return (self.failed,)

    def __repr__(self) -> str:
        return f"False (fails {'; '.join(self.failed)})" if self.failed else "True"


class _Judged(ComparedMatrix):
    """Where a relation may hide, it is unequal or nonzero only if that is proved."""

    __hash__ = None  # type: ignore[assignment]

    def __eq__(self, other: Any) -> bool:
        if (equal := super().__eq__(other)) or self.field.is_free:
            return equal
        return not _judged(self - other)

    def __bool__(self) -> bool:
        return not are_all_zero(self.values(), "the difference of two sides of an equation")


def _judged(matrix: FractionMatrix) -> FractionMatrix:
    return _Judged.sparse(matrix.field, matrix.nonzeros, matrix.width)


def _read(name: str, data: Any) -> FractionMatrix:
    matrix = read(name, data)
    if not matrix.field.may_hide_relations:
        return matrix
    return matrix.mapped(with_simpler_constants, RATIONALS)


def _corner(w: PointMatrix) -> equations.Corner:
    """Pivots that are independent at a point are so everywhere, and the test stays exact."""
    columns, rows = set(range(w.width)), set(range(w.height))
    return sorted(columns.difference(w.pivot_columns)), sorted(rows.difference(w.pivot_rows))


def verify(
    A: Any,
    X: Any,
    kind: str = "pinv",
    *,
    domain: Domain = None,
    M: Any = None,
    N: Any = None,
    W: Any = None,
) -> Verdict:
    """Whether X satisfies the defining equations, by exact arithmetic.

    Parameters
    ----------
    kind
        The name of the function, or its first word: "pinv", "drazin", "group", "inv", "left",
        "right", "weighted" (with `M` and `N`) or "outer" (with `W`). Or the numbers of some of
        Penrose's equations, such as "13".

    Examples
    --------
    >>> pg.verify("[s, 1]", "[1/s; 0]", "123")
    True
    >>> pg.verify("[s, 1]", "[1/s; 0]", "pinv").failed
    ('(X A)* = X A',)
    """
    digits = class_digits(kind)
    if not digits or not set(digits) <= set("1234"):
        require_choice("kind", kind := full_name(kind), _KINDS)
        digits = "1234" * (kind == "pinv")
    given = [name for name, value in (("M", M), ("N", N), ("W", W)) if value is not None]
    if given != (needed := [] if digits else _NEEDS.get(kind, [])):
        raise ArgumentError(
            f"the kind {shown(kind)} takes {' and '.join(needed) or 'none of M, N and W'}"
        )
    a, x = _read("A", A), _read("X", X)
    require_shape("X", x, (a.width, a.height), f"A is {size(a)}")
    weights = [_read(name, value) for name, value in (("M", M), ("N", N)) if value is not None]
    conjugation = conjugation_for(domain, a, x, *weights, quiet=True)

    def star(matrix: FractionMatrix) -> FractionMatrix:
        return _judged(matrix.adjoint(conjugation))

    a, x = map(_judged, together(a, x))
    if digits:
        outcomes = equations.penrose(a, x, star, digits, _corner(at_random_point(a)))
    elif kind == "weighted_pinv":
        m, n = map(_judged, read_weights(a, weights[0], weights[1], domain)[:2])
        outcomes = equations.weighted(a, x, m, n, star)
    elif kind == "outer_inverse":
        require_shape("W", w := _judged(_read("W", W)), x.shape, f"A is {size(a)}")
        outcomes = equations.outer(a, x, w, at_random_point(w).rank)
    elif kind in ("left_inverse", "right_inverse"):
        outcomes = equations.sided(a, x, kind == "left_inverse", kind == "right_inverse")
    else:
        require_square(a, kind)
        if kind == "inv":
            outcomes = equations.sided(a, x, False, True)
        else:
            corner = _corner(at_random_point(a).core_power()[1])
            outcomes = equations.drazin(a, x, 1 if kind == "group_inverse" else a.height, corner)
    return Verdict(tuple(name for name, holds in outcomes if not holds))
