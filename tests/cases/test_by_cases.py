"""`by_cases` gives the right result for every value of the parameters, and can be saved."""

import json
import pickle
import random

import pytest
import sympy

import polyginv as pg
from polyginv.cases import on_component
from polyginv.cli import main
from polyginv.errors import ArgumentError, CheckError
from support import DATA, case_checks
from support.parametric_systems import ARM, EXERCISES, SPARSE, K

SAVED = DATA / "cases-v3.json"


def conditions(*arguments, **options):
    lines = str(pg.by_cases(*arguments, **options)).split("\n")
    return [line.partition(":")[0] for line in lines if line[0] != " "]


@pytest.mark.parametrize("check", case_checks.CHECKS, ids=lambda check: check.__name__)
def test_random(check):
    for seed in range(8):
        check(random.Random(seed))


def test_long_components():
    case_checks.at_roots(random.Random(80))
    case_checks.CHECKS[1](random.Random(291))


@pytest.mark.parametrize("a, c, most", EXERCISES)
def test_exercises(a, c, most):
    a, c = (pg.matrix(m).to_sympy() for m in (a, c))
    rng = random.Random(0)
    points = [{x: rng.randint(-2, 3) for x in case_checks.NAMES} for _ in range(12)]
    assert len(case_checks.check_points(a, "solve", c, points)) <= most


@pytest.mark.parametrize(
    "text, options, expected",
    [
        (K, {}, ["a != 1 and a != -2", "a = -2", "a = 1"]),
        ("[a, 1, b; 1, a, b]", {}, ["a != 1 and (a != -1 or b != 0)", "a = 1", "a = -1 and b = 0"]),
        ("[a, -b; b, a]", {}, ["a != 0 or b != 0", "a = 0 and b = 0"]),
        ("[a^3*b^2, 0; 0, 1]", {}, ["a != 0 and b != 0", "a = 0 or b = 0"]),
        ("[a^2 - a*b + b^2 + 1]", {}, ["always"]),
        ("[a^4*b^2 + a^2*b^4 - 3*a^2*b^2 + 2]", {}, ["always"]),
        ("[3 + cos(a) + sin(a)]", {}, ["always"]),
        ("[a^2 + 1]", {"domain": "complex"}, ["a^2 != -1", "a^2 = -1"]),
        ("[a^2 - 1]", {"domain": "imaginary"}, ["always"]),
        ("[2*z - 1, 0; 0, z + 1]", {"domain": "unit"}, ["z != -1", "z = -1"]),
        ("[a + I*b]", {}, ["a != 0 or b != 0", "a = 0 and b = 0"]),
        ("[a - pi]", {}, ["a != pi", "a = pi"]),
        ("[1/a]", {}, ["a != 0"]),
        ("[a*s + b]", {"parameters": "a b"}, ["a != 0 or b != 0", "a = 0 and b = 0"]),
        ("[a*exp(-s)/(s + b)]", {"parameters": ["a", "b"]}, ["a != 0", "a = 0"]),
        (
            "[1, cos(a + b); cos(a + b), 1]",
            {},
            ["sin(a + b) != 0", "cos(a + b) = 1", "cos(a + b) = -1"],
        ),
    ],
)
def test_conditions(text, options, expected):
    assert sorted(conditions(text, **options)) == sorted(expected)


def test_assumptions():
    m, k = sympy.symbols("m k", positive=True)
    (case,) = cases = pg.by_cases(sympy.Matrix([[m, k], [-1, 1]]), "rank")
    assert case == ((), (), 2)
    with pytest.raises(ArgumentError, match="assumptions"):
        cases.at(m=-1, k=1)


def test_singular_poses():
    cases, arm = pg.by_cases(ARM), pg.matrix(ARM)
    assert len(cases) == 5 and len(pg.by_cases(SPARSE, "rank")) == 4
    for q2, q3 in (("0", "pi"), ("pi", "pi"), ("0", "pi/2"), ("pi/3", "pi/6")):
        assert cases.at(q2=q2, q3=q3) == pg.pinv(arm.subs(q2=q2, q3=q3))


@pytest.mark.parametrize("kind", ["pinv", "drazin", "group_inverse", "inv"])
@pytest.mark.parametrize("text", ["[s, 2; 1, s]", "[s^3 - s - 1, 1, 0; 0, s, 1; 0, 0, s^2 - 3]", K])
def test_one_variable(text, kind):
    cases = pg.by_cases(text, kind)
    for factor, inverse in pg.special_cases(text, kind):
        (case,) = (c for c in cases[1:] if not any(f % factor for f in c.zero))
        assert case.value == inverse


@pytest.mark.parametrize("kind", case_checks.KINDS)
def test_saving_and_sympy(kind, tmp_path):
    a, (x, y) = sympy.Matrix([["a", "b"], [1, "a"]]), case_checks.NAMES[:2]
    cases = pg.by_cases(a, kind, [1, 1] if kind == "solve" else None)
    pg.save(cases, path := tmp_path / "cases.json")
    assert pg.load(path) == cases == pickle.loads(pickle.dumps(cases))
    assert str(pg.load(path)) == str(cases) and r"\begin{cases}" in cases._repr_latex_()
    for point in ({x: 2, y: 1}, {x: 1, y: 1}, {x: 0, y: 0}):
        value, found = cases.at(point), cases.to_sympy().subs(point)
        if value is None:
            assert found.has(sympy.nan)
        elif kind == "nullspace":
            assert found[:, : value.shape[1]] == value.to_sympy()
        else:
            assert (
                value == found if kind == "rank" else getattr(value, "particular", value) == found
            )


def test_saved_sample_and_damage(tmp_path):
    assert pg.load(SAVED) == pg.by_cases(K, "solve", "[1; 1; 1]")
    record = json.loads(SAVED.read_text())
    for damage in (
        {"cases": []},
        {"cases": [3]},
        {"kind": "rank"},
        {"domains": []},
        {"shape": [2, 1]},
    ):
        (path := tmp_path / "cases.json").write_text(json.dumps(record | damage))
        with pytest.raises(pg.ParseError, match="damaged"):
            pg.load(path)


def test_command(capsys):
    assert main(["by-cases", K, "rank"]) == main(["by-cases", K, "inv", "--at", "a=1"]) == 0
    assert capsys.readouterr().out == f"{pg.by_cases(K, 'rank')}\nnone\n"


@pytest.mark.parametrize("kind", ["pinv", "drazin"])
def test_a_wrong_case_is_withheld(kind, monkeypatch):
    core = on_component.leverrier.core
    monkeypatch.setattr(
        on_component.leverrier, "core", lambda m, t: (2 * core(m, t)[0], core(m, t)[1])
    )
    with pytest.raises(CheckError):
        pg.by_cases("[a, b; c, d]", kind)


@pytest.mark.parametrize(
    "call, error, message",
    [
        (lambda: pg.by_cases("[exp(a)]"), pg.UnsupportedError, r"exp\(a\)"),
        (lambda: pg.by_cases("[a, log(a)]"), pg.UnsupportedError, r"log\(a\)"),
        (lambda: pg.by_cases("[sin(a*s)]", parameters="a"), pg.UnsupportedError, r"a\*s"),
        (lambda: pg.by_cases(K, "det"), pg.UnsupportedError, "unknown kind"),
        (lambda: pg.by_cases(K, "solve"), ArgumentError, "right side"),
        (lambda: pg.by_cases(K, "solve", [1]), pg.ShapeError, "must be 3x1"),
        (lambda: pg.by_cases("[a, b]", "drazin"), pg.ShapeError, "square"),
        (lambda: pg.by_cases(K, parameters="x"), ArgumentError, "not a variable"),
        (lambda: pg.by_cases(pg.diag(*(f"a{k}" for k in range(12)))), pg.LimitError, "parameters="),
        (lambda: pg.by_cases("[a, b]").at(a=0), ArgumentError, "depends on b"),
        (lambda: pg.by_cases("[a, b]").at(a=1, b="I"), ArgumentError, "domain"),
        (lambda: pg.by_cases("[1/a]", "rank").at(a=0), pg.PoleError, "no value"),
        (lambda: pg.pinv(K).subs(a=1), pg.PoleError, "by_cases"),
        (lambda: pg.pinv(K).to_numpy(a=1), pg.PoleError, "by_cases"),
    ],
)
def test_refusals(call, error, message):
    with pytest.raises(error, match=message):
        call()


@pytest.mark.parametrize("kind", case_checks.KINDS)
def test_empty_and_constant_matrices(kind):
    for a in (pg.zeros(0, 0), pg.zeros(2, 2), pg.eye(2)):
        (case,) = pg.by_cases(a, kind, a if kind == "solve" else None)
        assert case.zero == case.nonzero == ()


@pytest.mark.parametrize(
    "a", ["[sin(v), 0; cos(u) + cos(u + v), 1]", "[cos(u) + cos(v), 0; sin(u) + sin(v), 1]"]
)
def test_a_real_entry_is_written_without_i(a):
    cases = pg.by_cases(a, "inv")
    entry = cases[0].value[1, 0]
    assert "I" not in str(cases) + str(entry.factor())
    assert pg.RationalFunction(entry.to_text(form="factored")) == entry


@pytest.mark.parametrize("a, kind", [("[k^2 + 1]", "drazin"), ("[k, 2; -1, k]", "inv")])
def test_special_cases_lists_the_complex_cases(a, kind):
    (special,) = pg.special_cases(a, kind)
    assert len(pg.by_cases(a, kind)) == 1
    assert pg.by_cases(a, kind, domain="complex")[1].zero == (special.factor,)
