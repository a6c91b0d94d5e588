"""A matrix of floats gives a warning if its rank is lower within rounding than it is exactly."""

import numpy as np
import pytest

import polyginv as pg

p = np.random.default_rng(0).random(20) / 3
DESIGN = np.c_[np.ones(20), p, 1 - p]
pytestmark = pytest.mark.filterwarnings("error::polyginv.PolyginvWarning")


@pytest.mark.parametrize(
    "call",
    [
        lambda: pg.lstsq(DESIGN, p**2),
        lambda: pg.pinv(DESIGN),
        lambda: pg.rank(DESIGN.astype(np.float32)),
        lambda: pg.left_inverse(DESIGN),
        lambda: pg.nullspace(DESIGN),
        lambda: pg.solve(DESIGN[:3], [1, 2, 3]),
        lambda: pg.drazin(DESIGN[:3].T),
        lambda: pg.inv(pg.matrix(DESIGN[:3]) @ pg.diag("1/s", "s + k", 1)),
    ],
)
def test_the_warning_points_to_tolerance(call):
    with pytest.warns(pg.PolyginvWarning, match="exact rank is 3.* it is 2.*tolerance="):
        call()


def test_tolerance_gives_numpys_solution():
    found = pg.lstsq(pg.matrix(DESIGN, tolerance=1e-12), p**2).to_numpy()[:, 0]
    assert np.allclose(found, np.linalg.lstsq(DESIGN, p**2, rcond=None)[0])


def test_scales_and_true_dependence_give_no_warning():
    assert pg.rank(np.c_[p * 1e-30, p**2, np.ones(20) * 1e20]) == 3
    assert pg.rank(np.c_[p, p, p**2]) == 2
    assert pg.rank("[1, 1; 1, 1.00000001]") == 2
    stiff = pg.matrix("[1 + c*s, -1; -1, 1]").subs(c=p[0] * 1e-18)
    assert pg.rank(stiff) == 2
