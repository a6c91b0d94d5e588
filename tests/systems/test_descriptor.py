"""A descriptor system has the index of its pencil, and its responses satisfy its equation."""

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import polyginv as pg
from polyginv import systems
from polyginv.strategies import poly_matrices


def constants(shape, **options):
    return poly_matrices(variables="", shape=shape, **options)


@given(
    poly_matrices(variables="k", shape=(3, 3), index=st.integers(0, 3), degree=1),
    constants((3, 3), rank=3),
    st.integers(-1, 2),
    constants((3, 2)),
    constants((3, 1)),
    constants((6, 2)),
)
def test_a_pencil_of_known_index(core, mixing, shift, b, guess, inputs):
    e, a = mixing @ core, mixing @ (core**0 + shift * core)
    system = systems.Descriptor(e, a, b)
    p, (a_slow, b_slow), (n, b_fast) = system.projector, system.slow, system.fast
    assert systems.is_regular(e, a) and system.index == pg.index(core)
    assert p @ p == p and p == core @ pg.drazin(core) and n ** max(system.index, 1) == 0 * n
    s = pg.Polynomial("s")
    assert (s * e - a) ** -1 @ b == (s * p**0 - a_slow) ** -1 @ b_slow + (
        s * n - p**0
    ) ** -1 @ b_fast
    start = system.consistent_state(guess, inputs)
    states = system.response(start, inputs)
    assert len(states) == 7 - system.index and states[0] == start
    assert all(e @ states[k + 1] == a @ states[k] + b @ inputs[k].T for k in range(len(states) - 1))
    assume(start != guess)
    with pytest.raises(pg.InconsistentError, match="initial state"):
        system.response(guess, inputs)


def test_bad_input():
    assert not systems.is_regular("[1, 0; 0, 0]", "[k, 1; 0, 0]")
    with pytest.raises(pg.NoInverseError, match="pencil is singular"):
        systems.Descriptor("[1, 0; 0, 0]", "[k, 1; 0, 0]")
    with pytest.raises(pg.ShapeError, match="A is 1x2, but must be 1x1 since E is 1x1"):
        systems.Descriptor("[1]", "[1, 2]")
    system = systems.Descriptor("[0, 1; 0, 0]", "[1, 0; 0, 1]", "[0; 1]")
    with pytest.raises(ValueError, match="needs 5 inputs, not 2"):
        system.response([0, 0], [0, 0], steps=3)
    assert systems.Descriptor("[2]", "[a]").response([4], steps=2)[-1] == [["a^2"]]


def test_the_solution_in_continuous_time():
    e, a, b = (
        pg.matrix(m)
        for m in ("[1, 0, 0; 0, 0, 1; 0, 0, 0]", "[-k, 1, 0; 0, 1, 0; 0, 0, 1]", "[1; 0; -1]")
    )
    u = pg.matrix("[t*exp(-t) + sin(w*t)]")
    x = systems.Descriptor(e, a, b).solution(["c", "1 + w", 0], u)
    assert e @ x.diff("t") == a @ x + b @ u and x.subs(t=0)[0, 0] == pg.Polynomial("c")
    with pytest.raises(pg.InconsistentError, match=r"x1 = w \+ 1"):
        systems.Descriptor(e, a, b).solution([0, 0, 0], u)
