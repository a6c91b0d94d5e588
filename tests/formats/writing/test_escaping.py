"""A user's name reaches another language only in a safe spelling, wherever it stands."""

import ast
import re
from contextlib import suppress

import pytest
import sympy
from sympy import (
    Dummy,
    Function,
    IndexedBase,
    Integral,
    Piecewise,
    Rational,
    Subs,
    Sum,
    Symbol,
    sin,
)
from sympy.physics.units import Quantity

import polyginv as pg

k, n, t, x = sympy.symbols("k n t x")
each = pytest.mark.parametrize
y = sympy.Symbol("y")
pytestmark = pytest.mark.filterwarnings("error::polyginv.PolyginvWarning")

PLACES = {
    "function": lambda name: Integral(Function(name)(t) ** 2, (t, 0, x)),
    "derivative": lambda name: Integral(t * Function(name)(t).diff(t), (t, 0, x)),
    "bound symbol": lambda name: Integral(sympy.sin(Symbol(name)), (Symbol(name), 0, x)),
    "dummy": lambda name: Sum(x ** (d := Dummy(name)), (d, 0, n)),
    "index": lambda name: Sum(IndexedBase("b")[(i := sympy.Idx(name))], (i, 0, n)),
    "indexed base": lambda name: sympy.Product(IndexedBase(name)[k] ** 2, (k, 0, n)),
    "matrix symbol": lambda name: Sum(sympy.MatrixSymbol(name, 3, 3)[k, k], (k, 0, n)),
    "substitution": lambda name: Subs(x * Function(name)(t), t, 1),
    "piece": lambda name: Piecewise((Function(name)(t) ** 2, x > 0), (1, True)),
    "free function": lambda name: Function(name)(t).diff(t),
    "unit": lambda name: Quantity(name) * x,
    "class": lambda name: type(name, (Function,), {})(x),
}
UNWRITTEN = {  # the places whose formula a language lacks
    "mathematica": {"indexed base", "substitution", "piece"},
    "matlab": {"function", "derivative", "bound symbol", "dummy", "index", "indexed base"}
    | {"matrix symbol", "substitution"},
}


def with_saved_copy(expression, path):
    entry = pg.RationalFunction(expression)
    yield entry
    with suppress(pg.UnsupportedError):
        pg.save(entry, path)
        yield pg.load(path)


@each("place", PLACES)
@each("name", ["mark('hi')+g", "lambda"])
def test_python(place, name, tmp_path):
    for entry in with_saved_copy(PLACES[place](name), tmp_path / "saved"):
        nodes = list(ast.walk(ast.parse(entry.to_text("python"))))
        assert not any(isinstance(node, ast.Name) and node.id in ("mark", "g") for node in nodes)


@each("place", PLACES)
def test_latex(place, tmp_path):
    for entry in with_saved_copy(PLACES[place](r"a\input{b}"), tmp_path / "saved"):
        assert r"\input" not in entry.to_latex() + entry._repr_latex_() + sympy.latex(entry)


@each("place", PLACES)
@each(("name", "language"), [("f_1", "mathematica"), ("Quit", "mathematica"), ("end", "matlab")])
def test_reserved_words_and_signs(place, name, language, tmp_path):
    for entry in with_saved_copy(PLACES[place](name), tmp_path / "saved"):
        if place in UNWRITTEN[language]:
            with pytest.raises(pg.UnsupportedError):
                entry.to_text(language)
            continue
        text = entry.to_text(language)
        assert not re.search(rf"\b{name}\b", text)
        assert language == "matlab" or "_" not in text


@each(
    ("formula", "language"),
    [
        (Sum(x**k, (k, 0, n)), "matlab"),
        (Subs(x * sympy.sin(t), t, 2), "matlab"),
        (Subs(x * sympy.sin(t), t, 2), "mathematica"),
        (sympy.FourierTransform(Function("f")(t), t, x), "mathematica"),
    ],
)
def test_what_a_language_lacks_is_refused(formula, language):
    with pytest.raises(pg.UnsupportedError, match="cannot be written"):
        pg.RationalFunction(formula).to_text(language)


def test_a_function_in_mathematica():
    entry = pg.RationalFunction(Integral(Function("f_1")(t), (t, 0, x)))
    assert entry.to_text("mathematica") == "(Hold[Integrate[fU1[t], {t, 0, x}]])"


@each("bound", [Symbol("x", positive=True), Symbol("sin"), Symbol("Integral"), Symbol("E")])
def test_a_bound_variable_hides_nothing(bound):
    formula = Integral(sympy.sin(bound) * x + sympy.E * bound, (bound, 0, 1))
    text = pg.RationalFunction(formula).to_text("python")
    own = set(re.findall(r"[A-Za-z]\w*", text)) - {"sin", "Integral", "E"}
    assert eval(text, vars(sympy) | {name: Symbol(name) for name in own}).doit() == formula.doit()


def test_a_function_and_a_variable_of_one_name():
    entry = pg.RationalFunction(Symbol("f") * Integral(Function("f")(t), (t, 0, x)))
    assert entry.to_text("python") == "f_*(Integral(f(t), (t, 0, x)))"


def test_a_table_of_cases():
    unsafe = Symbol(r"a\input{b}")
    assert r"\input" not in pg.by_cases([[unsafe]], "inv")._repr_latex_()
    table = pg.by_cases("[x1 - x_1]", "rank")._repr_latex_()
    assert "x_{1} = x_{1}" not in table
    assert "x_{1}" in table


def test_names_inside_a_formula():
    unsafe, keyword = sympy.Symbol(r"\input{a}"), sympy.Symbol("lambda")
    assert r"\input" not in pg.RationalFunction(Piecewise((unsafe, x > 0), (1, True))).to_latex()
    assert (
        r"\input" not in pg.RationalFunction(Integral(sin(x * unsafe), (unsafe, 0, 1))).to_latex()
    )
    text = pg.RationalFunction(
        keyword + Piecewise((keyword, x > 0), (Rational(1, 3), True))
    ).to_text("python")
    assert eval(text, vars(sympy) | {"lambda_": y, "x": -1}) == y + Rational(1, 3)
