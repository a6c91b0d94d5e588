"""Substitution for the keys of `subs` that are not variables, such as exp(-s).

A function is looked for in the entries as they are written in SymPy. It is replaced by a new
variable, which then gets its value together with all the others. A "container" (a matrix symbol,
an indexed base or an undefined function) gets its value at once. A "wave" is a sine or a cosine,
circular or hyperbolic.
"""

from collections.abc import Iterable, Mapping
from typing import Any

from polyginv.arithmetic.fields.field import field_of, join
from polyginv.arithmetic.fields.fraction import Fraction
from polyginv.arithmetic.fields.functions.bound_variables import bound_variables, with_bound_renamed
from polyginv.arithmetic.fields.functions.formulas import is_arithmetic, with_decimals
from polyginv.arithmetic.fields.symbols import Symbol
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.errors import ArgumentError, UnsupportedError, located
from polyginv.formats.reading.objects import read_entry, read_matrix
from polyginv.values.dependent import as_sympy, from_sympy
from polyginv.values.keys import invalid_key_error, is_container

_WAVES = "sin", "cos", "sinh", "cosh"


def _is_wave(x: Any) -> bool:
    return type(x).__name__ in _WAVES


def _is_hyperbolic(wave: Any) -> bool:
    return type(wave).__name__.endswith("h")


def _whole_multiple(terms: Mapping[Any, Any], part: Mapping[Any, Any]) -> Any:
    """Return the integer n such that a sum holds n times the sum `part`, or 0 if there is none.

    Both sums map terms to coefficients. Only the terms of `part` are compared.
    """
    import sympy

    times, *others = {sympy.S(terms.get(term, 0)) / c for term, c in part.items()}
    return times if times.is_Integer and not others else 0


def _with_exponentials(entry: Any, new: dict[Any, Any]) -> Any:
    """Return the entry with each exponential as a product of whole powers of the keys and a rest.

    `new` maps each key to what replaces it. Waves that are related to a key are first rewritten as
    exponentials. A fractional power of a key raises `UnsupportedError`.
    """
    import sympy

    keys = [(key.exp.expand().as_coefficients_dict(), dummy) for key, dummy in new.items()]
    keys.sort(key=lambda pair: (-len(pair[0]), -max(map(abs, pair[0].values()))))
    directions = {term for own, _ in keys for term in own}

    def replaced(argument: Any) -> Any:
        left = dict(argument.expand().as_coefficients_dict())
        factor = sympy.S.One
        if not directions & left.keys():
            return sympy.exp(argument)
        for own, dummy in keys:
            times = _whole_multiple(left, own)
            if times:
                left = {t: c for t, c in left.items() if t not in own}
                factor *= dummy**times
        if any(left.keys() >= own.keys() for own, _ in keys):
            raise UnsupportedError(
                f"exp({argument}) is no whole power of a key; give it as a key too"
            )
        return factor * sympy.exp(sympy.Add(*(c * term for term, c in left.items())))

    def is_related_wave(x: Any) -> bool:
        if not _is_wave(x):
            return False
        exponent = x.args[0] * (1 if _is_hyperbolic(x) else sympy.I)
        return bool(directions & exponent.expand().as_coefficients_dict().keys())

    entry = entry.replace(is_related_wave, lambda x: x.rewrite(sympy.exp))
    return entry.replace(lambda x: isinstance(x, sympy.exp), lambda x: replaced(x.exp))


def _with_waves(entry: Any, new: dict[Any, Any]) -> Any:
    """Return the entry with the waves among the keys replaced, as `new` says.

    A sum of angles or a multiple that holds the angle of a key is first expanded by the addition
    theorems. A fractional multiple of that angle raises `UnsupportedError`.
    """
    import sympy

    kinds = set(map(_is_hyperbolic, new))
    angles = {key.args[0] for key in new}
    parts = {term.as_coeff_Mul()[1] for angle in angles for term in sympy.Add.make_args(angle)}

    def expanded(wave: Any) -> Any:
        own = wave.args[0].as_coefficients_dict()
        if wave.args[0] in angles or not parts & own.keys():
            return wave
        for angle in sorted(angles, key=lambda x: (-len(sympy.Add.make_args(x)), str(x))):
            times = _whole_multiple(own, angle.as_coefficients_dict())
            if times:
                part, rest = sympy.Dummy(), sympy.Dummy()
                found = sympy.expand_trig(wave.func(times * part + rest))
                found = found.xreplace({part: angle, rest: (wave.args[0] - times * angle).expand()})
                return found.replace(is_like_a_key, expanded)
        if any(own.keys() >= angle.as_coefficients_dict().keys() for angle in angles):
            raise UnsupportedError(f"{wave} has no whole multiple of a key's angle; give it too")
        return wave

    def is_like_a_key(x: Any) -> bool:
        return _is_wave(x) and _is_hyperbolic(x) in kinds

    return entry.replace(is_like_a_key, expanded).xreplace(new)


class _Replacement:
    """A function on entries that puts in new variables for functions, and values for containers."""

    def __init__(self, matrix: FractionMatrix, keys: Mapping[Any, object]) -> None:
        import sympy

        self.matrix = matrix
        self.values: dict[Symbol, object] = {}  # the user's value for each new variable
        self.containers: dict[Any, Any] = {}  # the SymPy value for each container
        self.functions: dict[Any, Any] = {}  # each function, in terms of its new variable
        for key, value in keys.items():
            with located(f"the key {key}"):
                if is_container(key):
                    self.containers[key] = self._container(key, value)
                else:
                    dummy = sympy.Dummy("key")
                    self.values[Symbol(dummy.name, dummy)] = value
                    self._add(key, dummy)

    @staticmethod
    def _container(key: Any, value: Any) -> Any:
        """Return the value of a container as a SymPy object, after checking that it fits."""
        import sympy

        if isinstance(key, type):
            if not isinstance(value, sympy.Lambda | sympy.FunctionClass):
                raise ArgumentError("a function takes a SymPy Lambda, or another function")
            return value
        if type(value) is type(key):
            return value
        given = read_matrix(value)
        found = sympy.ImmutableMatrix(*given.shape, list(map(as_sympy, given.entries())))
        if key.is_Matrix and found.shape != key.shape:
            raise ArgumentError(f"its shape is {key.shape}, and that of its value {found.shape}")
        return found if key.is_Matrix else sympy.Array(list(found) if found.cols == 1 else found)

    def _add(self, key: Any, dummy: Any) -> None:
        """Note which function gives way to the new variable `dummy`.

        The key is taken as the entries write it, which may be with a numeric factor, or as a
        quotient of two waves, as tan(x) is.
        """
        import sympy

        value = read_entry(key)
        written = as_sympy(value.to(join([value.field, self.matrix.field])).trimmed())
        if not isinstance(key, str) and isinstance(key, sympy.exp | sympy.sin | sympy.cos):
            written = with_decimals(key)
        functions = [x for x in sympy.Mul.make_args(written) if not x.is_Rational]
        above = [x for x in functions if not is_arithmetic(x)]
        below = [x.base for x in functions if x.is_Pow and x.exp == -1]
        quotient = len(functions) == len(above + below) and bool(below) and _is_wave(below[0])
        if not isinstance(key, str) and (key.is_Add or key.is_Mul):
            raise invalid_key_error(key)
        if len(above) == len(functions) == 1 or (quotient and len(above) == len(below) == 1):
            self.functions[above[0]] = dummy * above[0] / written
        elif quotient and len(functions) == 1:
            self.functions[below[0]] = written * below[0] / dummy
        elif functions and all(isinstance(x, sympy.exp) for x in functions):
            self.functions[sympy.powsimp(written)] = dummy
        else:
            raise invalid_key_error(key)

    def __call__(self, entry: Fraction) -> Fraction:
        import sympy

        given = as_sympy(entry)
        _refuse_bound(given, self.functions)
        waves = {k: x for k, x in self.functions.items() if _is_wave(k)}
        exponentials = {k: x for k, x in self.functions.items() if isinstance(k, sympy.exp)}
        found = given.xreplace(self.functions)
        for key in (k for k in self.functions if k.is_Pow):
            powers = (
                x for x in found.atoms(sympy.Pow) if x.base == key.base and not x.exp.is_Integer
            )
            found = found.xreplace({x: x.subs(key, self.functions[key]) for x in powers})
        found = _with_waves(found, waves) if waves else found
        found = _with_exponentials(found, exponentials) if exponentials else found
        for key, value in self.containers.items():
            try:
                found = _with_container(found, key, value).doit(integrals=False)
            except (TypeError, ValueError, IndexError) as error:
                raise ArgumentError(f"the value of {key} does not fit: {error}") from None
        return entry if found == given else from_sympy(found, entry.field)


def _with_container(expression: Any, key: Any, value: Any) -> Any:
    """Put in the value of a function or an array, renaming bound variables that it would meet."""
    import sympy

    free = value.free_symbols if isinstance(value, sympy.Basic) else set()
    expression = with_bound_renamed(expression, free & bound_variables(expression))
    if isinstance(key, type) and expression.has(sympy.Sum, sympy.Product, sympy.Integral):
        return expression.replace(key, value)  # their own subs takes no function
    return expression.subs(key, value)


def _refuse_bound(expression: Any, keys: Iterable[Any]) -> None:
    """Raise if a key depends on the variable of an integral, a sum or a product that it is in.

    The new variable would be a constant there, and the key is not.
    """
    import sympy

    for operator in expression.atoms(sympy.Integral, sympy.Sum, sympy.Product):
        for key in keys:
            if operator.has(key) and key.free_symbols & set(operator.variables):
                raise UnsupportedError(
                    f"{key} stands in an integral or a sum over its variable; call subs in SymPy"
                )


def with_new_variables(
    matrix: FractionMatrix, keys: Mapping[Any, object]
) -> tuple[FractionMatrix, dict[Symbol, object]]:
    """Return the matrix with these keys replaced, and the values of the new variables."""
    if not keys:
        return matrix, {}
    replace = _Replacement(matrix, keys)
    field = matrix.field
    rest = field_of((), (), field.declared, field.timebase)
    return matrix.mapped(lambda entry: replace(entry).trimmed(), rest), replace.values
