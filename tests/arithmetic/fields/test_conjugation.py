"""Symbols and functions that need not be real have conjugates of their own."""

import numpy as np
import pytest
import sympy
from sympy import Abs, I, LambertW, Rational
from sympy import Matrix as M

import polyginv as pg
from polyginv import RationalFunction as R

x = sympy.Symbol("x")
p = sympy.Symbol("p", positive=True)
each = pytest.mark.parametrize
pytestmark = pytest.mark.filterwarnings("error::polyginv.PolyginvWarning")


def warns(pattern):
    return pytest.warns(pg.PolyginvWarning, match=pattern)


@each("w", [LambertW(p, 1), sympy.polygamma(Rational(1, 2), x)])
def test_pinv_of_what_is_not_real(w):
    row, point = pg.matrix([[w, 1]]), {p: 2, x: -1.5}
    assert np.allclose(pg.pinv(row).to_numpy(point), np.linalg.pinv(row.to_numpy(point)))


def test_abs_takes_real_arguments():
    for entry in ("abs(z)", "sign(z)*z"):
        with pytest.raises(pg.UnsupportedError, match="taken as real"):
            R(entry).to_numpy(z=1j)
    assert R("z*conj(z)").to_numpy(z=1j) == 1


def test_a_symbol_that_is_not_real():
    c = sympy.Symbol("c", real=False)
    assert np.allclose(pg.pinv(M([[c, 1]])).to_numpy(c=1j), np.linalg.pinv([[1j, 1]]))
    assert R(Abs(c) ** 2).to_numpy(c=1j) == 1
    assert R(Abs(c + I)).subs({c: I}) == 2


def test_a_symbol_that_may_be_complex():
    c = sympy.Symbol("c", complex=True)
    with warns("real=False"):
        assert pg.pinv(M([[c, 1]])) == pg.pinv("[c, 1]")
    with warns("real=False"):
        assert R(Abs(c) ** 2) == R("c^2")
    assert pg.solve(M([[c]]), [1]).particular == pg.inv(M([[c]]))
