"""Polynomial inverses, solutions and null vectors are right. Singular judges, if installed."""

import itertools
import json
import math
import random
import shutil
import subprocess
import time

import pytest
import sympy

import polyginv as pg
from polyginv import systems
from polyginv.algorithms.groebner import Module
from polyginv.solver.over_ring.columns import Columns
from support import DATA

CASES = json.loads((DATA / "polynomial.json").read_text())
POLYNOMIAL = {"over": "polynomial"}
z = sympy.Symbol("z")
pytestmark = pytest.mark.filterwarnings("error::polyginv.PolyginvWarning")


def degree(x, names):
    """The total degree in these variables."""
    return x.subs({name: f"scale*{name}" for name in names}).degree("scale")


def is_polynomial(x, names):
    return all(degree(entry.denominator, names) == 0 for row in x for entry in row)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_cases(case):
    a, names = pg.matrix(case["A"]), case["variables"]
    left = "left_inverse_degree" in case
    function, expected = (
        (pg.left_inverse, case["left_inverse_degree"])
        if left
        else (pg.right_inverse, case["right_inverse_degree"])
    )
    if expected is None:
        with pytest.raises(pg.NoInverseError, match="common zeros"):
            function(a, variables=names, **POLYNOMIAL)
    else:
        x = function(a, variables=names, **POLYNOMIAL)
        assert (x @ a if left else a @ x) == pg.eye(min(a.shape))
        assert is_polynomial(x, names) and degree(x, names) == expected
    if "kernel_degrees" in case:
        null = pg.nullspace(a, variables=names, **POLYNOMIAL)
        assert (
            sorted(degree(null[:, j], names) for j in range(null.shape[1]))
            == case["kernel_degrees"]
        )
    if case.get("laurent_right_inverse"):
        assert a @ pg.right_inverse(a, over="laurent") == pg.eye(1)
    elif "laurent_right_inverse" in case:
        with pytest.raises(pg.NoInverseError, match=r"x\^2 \+ 1 = 0 and y\^2 - 2 = 0"):
            pg.right_inverse(a, over="laurent")
    assert systems.primeness(a, variables=names) == case["primeness"]


def entry(rng, names, numbers=("1",)):
    terms = (
        f"{rng.randint(-3, 3)}*{rng.choice(numbers)}*{rng.choice([*names, '1'])}" for _ in range(2)
    )
    return " + ".join(terms)


def unimodular(rng, n, names, numbers):
    result = pg.eye(n)
    for _ in range(n):
        result @= pg.eye(n) + pg.matrix(
            [(*rng.sample(range(n), 2), entry(rng, names, numbers))], shape=(n, n)
        )
    return result


@pytest.mark.parametrize(("seed", "planted"), list(itertools.product(range(36), (False, True))))
def test_verdicts_on_matrices_from_unimodular_factors(seed, planted):
    rng, names = random.Random(seed), ["x", "y", "z"][: 1 + seed % 3]
    numbers = [("1",), ("1", "1", "k"), ("1", "I", "sqrt(2)"), ("1",)][seed % 4]
    width = len(names) + 1 + (len(names) == 1)
    last = (
        [f"{name} - {k + 1}" for k, name in enumerate(names)]
        if planted
        else ["1 + x^2", "x"][: width - 1]
    )
    core = pg.diag(1, [last + [0] * (width - 1 - len(last))])
    a = unimodular(rng, 2, names, numbers) @ core @ unimodular(rng, width, names, numbers)
    options = {"variables": names, **POLYNOMIAL}
    null = pg.nullspace(a, **options)
    assert a @ null == pg.zeros(2, null.shape[1]) and is_polynomial(null, names)
    assert len(names) > 2 or (
        null.shape[1] == width - 2 and systems.primeness(null, variables=names) != "none"
    )
    if planted:
        assert systems.primeness(a, variables=names) == ("none" if len(names) == 1 else "minor")
        for over in ("polynomial", "laurent"):
            with pytest.raises(pg.NoInverseError, match="common"):
                pg.right_inverse(a, over=over, variables=names)
        return
    x = pg.right_inverse(a, **options)
    assert a @ x == pg.eye(2) and is_polynomial(x, names)
    other = x + null @ pg.matrix([[entry(rng, names)] * 2] * null.shape[1])
    assert pg.right_inverse(a, choice=other, **options) == other and degree(other, names) >= degree(
        x, names
    )
    assert pg.solve(a, pg.eye(2), **options).general(other - x) == other
    if len(names) < 3:
        whole = systems.unimodular_completion(a, variables=names)
        assert (
            whole[:2, :] == a and degree(pg.det(whole), names) == 0 and is_polynomial(whole, names)
        )


def random_case(seed):
    rng = random.Random(seed)
    names, height = ["x", "y", "z"][: 1 + seed % 3], rng.randint(1, 2)
    rows = [
        [
            f"({entry(rng, names)})*({rng.choice([entry(rng, names), '1'])})"
            for _ in range(height + 1 + seed % 2)
        ]
        for _ in range(height)
    ]
    return pg.matrix(rows)


@pytest.mark.skipif(not shutil.which("Singular"), reason="needs Singular")
def test_against_singular():
    def written(name, m):
        entries = ",".join(str(x) for row in m for x in row)
        return f"matrix {name}[{m.shape[0]}][{m.shape[1]}] = {entries};"

    lines, expected = ["ring r = 0, (x, y, z), dp;"], []
    for seed in range(300):
        null = pg.nullspace(a := random_case(seed), **POLYNOMIAL)
        try:
            exists = a @ pg.right_inverse(a, **POLYNOMIAL) == pg.eye(len(a))
        except pg.NoInverseError:
            exists = False
        expected.append(f"{int(exists)} 0 0")
        assert seed % 3 == 2 or null.shape[1] == a.shape[1] - pg.rank(a)
        lines += [
            written("A", a) + written("N", null) + "module S = syz(module(A));",
            'print(string(size(reduce(freemodule(nrows(A)), std(module(A)))) == 0) + " "'
            ' + string(size(reduce(S, std(module(N))))) + " " + string(size(module(A*N))));',
            "kill A; kill N; kill S;",
        ]
    done = subprocess.run(
        ["Singular", "-q"], input="\n".join(lines), capture_output=True, text=True, timeout=300
    )
    assert done.stdout.splitlines() == expected and 30 < expected.count("1 0 0") < 270


def test_no_generator_is_redundant():
    null = pg.nullspace("[x, y, z, x + y^2]", **POLYNOMIAL)
    assert null.shape == (4, 4)
    for j in range(4):
        with pytest.raises(pg.InconsistentError):
            pg.solve(null[:, [k for k in range(4) if k != j]], null[:, j], **POLYNOMIAL)


def test_more_generators_than_rows():
    solutions = pg.solve("[w, x, y, z]", "[x^2]", **POLYNOMIAL)
    assert pg.matrix("[0, x, 0, 0]") == solutions.particular.T
    for rows in (4, 6):
        assert "[w, x, y, z]" @ solutions.general([f"t{k}" for k in range(rows)]) == pg.matrix(
            "[x^2]"
        )


def test_laurent_input_and_delays():
    a = pg.matrix("[1 + z1^-1; z2^-1*(1 - z1^-1)]")
    assert (
        pg.left_inverse(a, over="laurent") @ a == pg.eye(1) == pg.left_inverse(a, **POLYNOMIAL) @ a
    )
    assert pg.left_inverse("[z + z^2; z - z^2]", over="laurent") == pg.matrix("[1/(2*z), 1/(2*z)]")
    assert pg.inv("[z, 1; 0, z]", over="laurent") == pg.inv("[z, 1; 0, z]")
    with pytest.raises(pg.NoInverseError, match=r"determinant has the factor z\^2"):
        pg.inv("[z, 1; 0, z]", **POLYNOMIAL)


@pytest.mark.parametrize("kind", ["1", "12"])
def test_ginv_of_deficient_rank(kind):
    a = pg.matrix("[1 - x*y; x]") @ "[x, 1 + x^2, y]"
    assert isinstance(x := pg.ginv(a, kind, **POLYNOMIAL), pg.PolyMatrix) and pg.verify(a, x, kind)
    with pytest.raises(pg.NoInverseError, match="entries have the common factor y"):
        pg.ginv(a * "y", kind, **POLYNOMIAL)


def test_equations():
    a, b = pg.matrix("[x, y]"), pg.matrix("[x, 1; 0, y]")
    c = a @ "[1, y; x, 2]" @ b
    solutions = pg.solve(a, c, b, **POLYNOMIAL)
    for x in (solutions.particular, solutions.general("[1, x; y, t]")):
        assert isinstance(x, pg.PolyMatrix) and a @ x @ b == c
    assert systems.diophantine("[1 - x*y]", "[x]", "[1]", polynomial=True).particular[
        1
    ] == pg.matrix("[y]")
    with pytest.raises(pg.InconsistentError, match="no polynomial solution"):
        pg.solve(a, "[1]", **POLYNOMIAL)
    with pytest.raises(ValueError, match=r"Y must be polynomial.*entry \(0, 0\)"):
        solutions.general("[1/x, 0; 0, 0]")


def test_a_limit_is_no_verdict():
    with pg.settings(max_memory=10**6), pytest.raises(pg.LimitError):
        pg.right_inverse("[x^4, 1 - x*y^3]" @ pg.matrix("[1, z^3; 0, 1]"), **POLYNOMIAL)


def steps_of_the_search(monkeypatch, a, delayed):
    """Return T for each trial and G for each step of the basis. One kind is made slower."""
    steps = []

    def watch(owner, name, letter):
        original = getattr(owner, name)

        def watched(*arguments):
            steps.append(letter)
            end = time.thread_time() + (0.02 if letter == delayed else 0)
            while time.thread_time() < end:
                pass
            return original(*arguments)

        patch.setattr(owner, name, watched)

    with monkeypatch.context() as patch, pytest.raises(pg.NoInverseError):
        watch(Columns, "modulo_a_word", "T")
        watch(Module, "add", "G")
        pg.left_inverse(a, **POLYNOMIAL)
    return "".join(steps)


def test_the_search_takes_the_same_steps_at_any_speed(monkeypatch):
    rng, monomials = random.Random(1), ("x", "y", "x^2", "x*y", "y^2")  # all vanish at the origin
    a = pg.matrix(
        [
            [" + ".join(f"{rng.randint(1, 9)}*{m}" for m in monomials) for _ in range(3)]
            for _ in range(5)
        ]
    )
    (steps,) = {steps_of_the_search(monkeypatch, a, delayed) for delayed in (None, "T", "G")}
    assert steps.count("TG") > 1  # they did take turns


@pytest.mark.parametrize(("seed", "side"), list(itertools.product(range(12), ("left", "right"))))
def test_coprime_fractions(seed, side):
    rng, names = random.Random(seed), ["x", "y"][: 1 + seed % 2]
    g = pg.matrix(
        [[f"({entry(rng, names)})/(7 + {entry(rng, names)})" for _ in range(2)] for _ in range(2)]
    )
    n, d = systems.coprime_fraction(g, side=side)
    assert isinstance(n, pg.PolyMatrix) and isinstance(d, pg.PolyMatrix)
    assert (g @ d if side == "right" else d @ g) == n and pg.det(d)
    assert systems.primeness(pg.block([[n], [d]] if side == "right" else [n, d])) != "none"


@pytest.mark.parametrize(
    ("matrix", "zeros"),
    [("[x,x*y;y,y^2]", "x = 0 and y = 0"), ("[x - 1, x*y - y + y^2, y]", "x - 1 = 0 and y = 0")],
)
def test_the_common_zeros_are_named(matrix, zeros):
    with pytest.raises(pg.NoInverseError, match=f"all where {zeros}$"):
        pg.ginv(matrix, "1", over="polynomial")


def test_a_refusal_of_floats_points_to_rounding():
    root = math.sqrt(3)
    h = [c / (4 * math.sqrt(2)) for c in (1 + root, 3 + root, 3 - root, 1 - root)]
    taps = sympy.Matrix([[h[0] + h[2] / z, h[1] + h[3] / z], [h[3] + h[1] / z, -h[2] - h[0] / z]])
    for matrix in (taps, sympy.Matrix([[1, math.pi * z], [math.e, math.pi * math.e * z + 1]])):
        with pytest.raises(pg.NoInverseError, match="rounding"):
            pg.inv(matrix, over="laurent")
