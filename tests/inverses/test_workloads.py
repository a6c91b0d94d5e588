"""The benchmark's scripts for generalized inverses give the same matrices as polyginv."""

import re
from fractions import Fraction
from random import Random

import pytest
from flint import fmpq, fmpz_poly

import polyginv as pg
from support.workloads import families, generalized, small, wide_baseline
from support.workloads.calls import read

SMALLEST = {"generalized/arm": 3, "generalized/grasp": 3, "generalized/zielke": 6}


def rational_point(names):
    """Return a value for each of a script's variables, with the sines and cosines on the circle."""
    random = Random(0)
    point = {name: Fraction(random.randint(100, 999), 1009) for name in names}
    for name in names:
        if name.startswith("sin"):
            t = point[name]
            point[name], point["cos" + name[3:]] = 2 * t / (1 + t * t), (1 - t * t) / (1 + t * t)
    return point


def value(f, point):
    """Evaluate one of a script's polynomials."""
    values = [fmpq(x.numerator, x.denominator) for x in point.values()]
    if isinstance(f, fmpz_poly):
        return f(*values)
    total = fmpq(0)
    for exponents, term in f.terms():
        for x, exponent in zip(values, exponents, strict=True):
            term *= x**exponent
        total += term
    return total


@pytest.mark.parametrize("family", families.SCRIPTS)
def test_the_script_agrees_at_a_rational_point(family):
    size = SMALLEST.get(family, min(max(families.SIZES[family] // 2, 2), 5))
    given = families.build(family, size)
    pairs = wide_baseline.read(given)
    point = rational_point(pairs[0][0][0][0].context().names())
    rows = families.SCRIPTS[family](*pairs)
    expected = [[str(value(f, point) / value(g, point)) for f, g in row] for row in rows]

    operation = getattr(pg, families.OPERATIONS[family])
    x = operation(*map(read, given), **families.OPTIONS.get(family, {}))
    spelled = {re.sub(r"^(sin|cos)(\d+)", r"\1(q\2)", name): c for name, c in point.items()}
    assert x.subs(spelled) == pg.matrix(expected)


@pytest.mark.parametrize("variables", [1, 2])
@pytest.mark.parametrize("kind", small.KINDS)
def test_the_formulas_on_sympy_agree(kind, variables):
    pytest.importorskip("sympy")
    from support.workloads import small_baseline

    operation, (rows, *_) = small.build(f"{kind}-3-{variables}v-d1")
    expected = getattr(pg, operation)(rows)
    for formula, convert in small_baseline.ways(kind, variables):
        a = convert(rows)
        if kind == "det":
            assert pg.matrix([[a.domain.to_sympy(formula(a))]])[0, 0] == expected
        else:
            top, bottom = formula(a)
            assert pg.matrix(top.to_Matrix() / a.domain.to_sympy(bottom)) == expected


def test_the_closed_network_is_uniform_at_equal_rates():
    (given,) = generalized.closed_network(3, 0)
    vector = pg.nullspace(read(given))
    assert vector.shape == (10, 1)
    assert vector.subs(mu0=1, mu1=1, mu2=1) == pg.matrix([1] * 10)
