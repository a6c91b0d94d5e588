"""An output sample depends only on the samples that reach it, and the axes are in a known order."""

from fractions import Fraction

import numpy as np
import pytest

import polyginv as pg
from polyginv import systems as S

each = pytest.mark.parametrize
pytestmark = pytest.mark.filterwarnings("error")


def test_a_pulse_in_the_last_pixel_reaches_no_other():
    image = np.zeros((64, 64))
    image[-1, -1] = 1
    assert np.array_equal(S.apply_filter("[(1+z1+z2)/(1-z1-z2)]", image, region="delay"), image)


def test_a_huge_sample_leaves_the_earlier_ones():
    y = S.apply_filter("[(1+1/z1)*(1+1/z2)]", [[1, 2, 3], [4, 5, 6], [7, 8, 1e18]])
    assert y[:2].tolist() == [[1, 3, 5], [5, 12, 16]]


@each("shape", [(2, 3), (1, 14), (13, 13), (30, 30)])
@each("imaginary", [0, 1j])
def test_kernels_against_exact_sums(shape, imaginary):
    random = np.random.default_rng(shape)
    kernel = random.integers(0, 9, shape) * (1 + imaginary)
    image = random.random((20, 22)) * 10.0 ** random.integers(-20, 20, (20, 22))
    g = pg.PolyMatrix.from_coefficients(kernel, variables="x y")
    found = S.apply_filter(g, image, region="delay") / (1 + imaginary)
    for i, j in [(0, 0), (0, 21), (7, 9), (19, 0), (19, 21)]:
        taps = np.ndindex(min(i + 1, shape[0]), min(j + 1, shape[1]))
        exact = sum(Fraction(image[i - a, j - b]) * int(kernel[a, b].real) for a, b in taps)
        assert found[i, j] == pytest.approx(float(exact), rel=1e-13, abs=0)


@each("bad", [np.nan, np.inf])
@each(
    "g, shape",
    [
        ("[(1 + z^2)/(1 - z^4/2)]", (12,)),
        ("[z^3/(1 - z^2/2 - z^5/4)]", (12,)),
        ("[1 + x^2*y + y^3]", (6, 6)),
        ("[(1 + y^2)/(1 - x*y/2 - y^2/4)]", (6, 6)),
        ("[(1 + y^2)/(1 - x*y/2 - y^2/4)]", (9, 5)),
    ],
)
def test_a_tap_of_zero_passes_nothing_on(g, shape, bad):
    signal = np.ones(shape)
    clean = S.apply_filter(g, signal, region="delay")
    signal.flat[0] = bad
    found = S.apply_filter(g, signal, region="delay")
    reached = S.impulse_response(g, shape, region="delay")[..., 0, 0] != 0
    assert np.array_equal(~np.isfinite(found), reached)
    assert np.allclose(found[~reached], clean[~reached])


def test_the_order_of_the_axes():
    kernel, pulse = np.array([[1, 2], [3, 4]]), [[1, 0], [0, 0]]
    g = pg.PolyMatrix.from_coefficients(kernel, variables="y x")
    with pytest.warns(pg.PolyginvWarning, match='region={"y": "delay", "x": "delay"}'):
        assert np.array_equal(S.apply_filter(g, pulse, region="delay"), kernel.T)
    region = {"y": "delay", "x": "delay"}
    assert np.array_equal(S.apply_filter(g, pulse, region=region), kernel)
    assert np.array_equal(S.impulse_response(g, (2, 2), region=region)[..., 0, 0], kernel)


@each(
    "make",
    [
        lambda: pg.gallery.two_parameter(variables=("x", "t")),
        lambda: S.roesser("[0, 1; 0, 0]", "[0; 1]", "[1, 0]", sizes=(1, 1), variables="x t"),
    ],
)
def test_an_order_that_is_not_kept(make):
    with pytest.warns(pg.PolyginvWarning, match='order t, x.*variables="x t"'):
        g = make()
    assert g.variables == ("t", "x") and pg.matrix(g, variables="x t").variables == ("x", "t")
    assert pg.gallery.two_parameter().effective().variables == ("t", "x")
