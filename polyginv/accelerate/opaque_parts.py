"""SymPy's expressions as fractions in which every function and root is one more variable.

An identity between fractions holds whatever is put in for their variables. So a result is right at
every point where the matrix is nonsingular, also where sign(x) is 0, and no function is ever
rewritten in terms of another. Only algebraic numbers keep their arithmetic.
"""

from collections.abc import Iterable
from functools import reduce
from itertools import combinations
from operator import mul
from typing import Any, NamedTuple

import sympy
from flint import fmpq

from polyginv.accelerate.admission import Declined, require_time_to_write
from polyginv.accelerate.known_functions import (
    distinct_nodes,
    has_negative_exponent,
    is_algebraic_number,
    is_exponential_of_monomial,
    is_moderate,
    variables_in,
)
from polyginv.accelerate.part_identities import Identity, with_identities
from polyginv.arithmetic.fields.field import RATIONALS
from polyginv.arithmetic.fields.fraction import Fraction, aligned, generator, number, total
from polyginv.arithmetic.fields.functions.formulas import is_arithmetic
from polyginv.arithmetic.fields.symbols import Symbol
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.formats.reading.objects import read_entry
from polyginv.settings import check_time
from polyginv.values.matrices import matrix_of


class Power(NamedTuple):
    """The expression base ** (multiple * rest), where the multiple is rational."""

    base: Any
    rest: Any
    multiple: Any


def _as_power(node: Any) -> Power:
    base, exponent = node.as_base_exp()
    multiple, rest = exponent.as_coeff_Mul(rational=True)
    return Power(base, rest, multiple)


def _is_root(power: Power) -> bool:
    return bool(power.rest == 1 and not power.multiple.is_Integer and power.base is not sympy.E)


def _operands_and_radicands(node: Any) -> Iterable[Any]:
    """Return the operands of an arithmetic node, or the expression under a root or in Abs."""
    if is_arithmetic(node):
        return tuple(node.args)
    if is_algebraic_number(node):
        return ()
    if _is_root(_as_power(node)):
        return (node.base,)
    return tuple(node.args) if isinstance(node, sympy.Abs) else ()


def _exponent_unit(powers: list[Power]) -> Any:
    """Return a rational number of which each power's `multiple` is an integer multiple.

    With a root it is 1/n for the least n, and otherwise their gcd, with their common sign.
    """
    multiples = [power.multiple for power in powers]
    if any(map(_is_root, powers)):
        return sympy.Rational(1, sympy.ilcm(1, *(multiple.q for multiple in multiples)))
    unit = reduce(sympy.Rational.gcd, multiples, sympy.S.Zero)
    return -unit if all(multiple < 0 for multiple in multiples) else unit


def _families(leaves: Iterable[Any]) -> dict[tuple[Any, Any], dict[Any, Power]]:
    """Group the leaves whose bases are equal and whose exponents are in a rational ratio."""
    families: dict[tuple[Any, Any], dict[Any, Power]] = {}
    for leaf in leaves:
        power = _as_power(leaf)
        families.setdefault((power.base, power.rest), {})[leaf] = power
    return families


class OpaqueParts:
    """A view of expressions as rational functions of symbols, algebraic numbers and parts.

    A part is any other subexpression, such as a function or a root, and is read as a variable.
    Powers such as exp(-s) and exp(-2 s) share one part.
    """

    def __init__(self, expressions: Iterable[Any]) -> None:
        self._nodes = distinct_nodes(expressions, _operands_and_radicands)
        leaves = [node for node in self._nodes if not (node.is_Rational or is_arithmetic(node))]
        self.symbols = [leaf for leaf in leaves if leaf.is_Symbol]
        self.numbers = [leaf for leaf in leaves if is_algebraic_number(leaf)]
        plain = {*self.symbols, *self.numbers}
        families = _families(leaf for leaf in leaves if leaf not in plain)

        self._powers: dict[Any, tuple[Any, int]] = {}  # each leaf as a power of its part
        self._roots: dict[Any, tuple[int, Any]] = {}  # the order and the radicand of each root
        for (base, rest), family in families.items():
            powers = list(family.values())
            unit = _exponent_unit(powers)
            part = base ** (unit * rest)
            for leaf, power in family.items():
                self._powers[leaf] = part, int(power.multiple / unit)
            if any(map(_is_root, powers)):
                self._roots[part] = int(unit.q), base
        self.parts = list(dict.fromkeys(part for part, _ in self._powers.values()))
        self._unbounded = [part for part in self.parts if not is_moderate(part)]
        self._stand_ins = {part: self._stand_in(part) for part in self.parts}
        self._field = RATIONALS  # `read` sets this, and fills the two tables below
        self._values: dict[Any, Fraction] = {}  # the fraction for each subexpression
        self._variables: dict[Any, Fraction] = {}  # the variable for each part

    @staticmethod
    def _stand_in(part: Any) -> Any:
        """Return the part itself, or a placeholder if SymPy would simplify products of it."""
        stays = part.as_base_exp() == (part, 1) and (part**2).as_base_exp() == (part, 2)
        return part if stays else sympy.Dummy()

    def require_same_values(self, expands: bool) -> None:
        """Decline where a part with a pole or an overflow may spoil our form, and not SymPy's.

        SymPy evaluates 1/(1 + 1/g) to 1 where g is infinite, and the equal g/(g + 1) to nan. It
        also finds that a pivot cosh(x)^2 - sinh(x)^2 is 1, which floats do not.
        """
        unbounded = self._unbounded
        if not unbounded:
            return
        if not expands:
            raise Declined(
                f"SymPy's unexpanded result is safer with {_unbounded_phrase(unbounded[0])}"
            )
        for part in self._parts_in_denominators():
            if part in unbounded:
                raise Declined(f"a denominator has {_unbounded_phrase(part)}")
        variables = {part: variables_in(part) for part in self.parts}
        maybe_dependent = {part for part in unbounded if not is_exponential_of_monomial(part)}
        functions = [part for part in self.parts if part not in variables[part]]
        for first, second in combinations(functions, 2):
            if variables[first] & variables[second] and maybe_dependent & {first, second}:
                part = first if first in maybe_dependent else second
                raise Declined(f"an identity may tie another function to {_unbounded_phrase(part)}")

    def _parts_in_denominators(self) -> list[Any]:
        powers = (node for node in self._nodes if node.is_Pow and is_arithmetic(node))
        below = distinct_nodes(
            (power.base for power in powers if power.exp < 0), _operands_and_radicands
        )
        inverted = [leaf for leaf, (_, exponent) in self._powers.items() if exponent < 0]
        return [self._powers[leaf][0] for leaf in below + inverted if leaf in self._powers]

    def read(self, entries: dict[tuple[int, int], Any], shape: tuple[int, int]) -> FractionMatrix:
        """Return the matrix of these entries, which must be among the constructor's expressions."""
        plain = self.symbols + self.numbers
        variables = [
            Symbol(f"part {k}", self._stand_ins[part]) for k, part in enumerate(self.parts)
        ]
        self._field, values = aligned([*map(read_entry, plain), *map(generator, variables)])
        self._values = dict(zip(plain, values, strict=False))
        self._variables = dict(zip(self.parts, values[len(plain) :], strict=True))
        rows: list[dict[int, Fraction]] = [{} for _ in range(shape[0])]
        for (i, j), entry in entries.items():
            rows[i][j] = self._value(entry)
        return FractionMatrix.of_nonzeros(rows, shape[1], self._field)

    def _value(self, node: Any) -> Fraction:
        if node not in self._values:
            check_time()
            self._values[node] = self._evaluate(node)
        return self._values[node]

    def _evaluate(self, node: Any) -> Fraction:
        if node.is_Rational:
            return number(fmpq(int(node.p), int(node.q)), self._field)
        if node in self._powers:
            part, exponent = self._powers[node]
            return self._variables[part] ** exponent
        if node.is_Pow:
            return self._value(node.base) ** int(node.exp)
        operands = [self._value(argument) for argument in node.args]
        return total(operands) if node.is_Add else reduce(mul, operands)

    def _identities(self) -> list[Identity]:
        """Return the identities of roots and Abs, outermost first, and then those of the sines."""
        radicals = {part: (order, self._value(base)) for part, (order, base) in self._roots.items()}
        sines = []
        for part, variable in self._variables.items():
            if isinstance(part, sympy.Abs):
                radicals[part] = 2, self._value(part.args[0]) ** 2
            elif isinstance(part, sympy.sin | sympy.cos):
                other = sympy.cos if isinstance(part, sympy.sin) else sympy.sin
                partner = self._variables.get(other(part.args[0], evaluate=False))
                if partner is not None:
                    sines.append(Identity(variable, 2, -(partner**2) + 1, only_if_shorter=True))
        sizes = {part: len(distinct_nodes([part], _operands_and_radicands)) for part in radicals}
        ordered = sorted(radicals, key=lambda part: -sizes[part])
        return [Identity(self._variables[part], *radicals[part]) for part in ordered] + sines

    def _require_value_at_overflow(self, result: FractionMatrix) -> None:
        """Decline if an entry is nan where a part such as exp(-x) overflows, and need not be.

        SymPy may write (g + 1)/(g + 2) in 1/g = exp(x), which is then simply 0.
        """
        for part in filter(has_negative_exponent, self._unbounded):
            variable = self._variables[part].num
            for entry in result.values():
                terms_below = len(entry.den // variable)  # the terms that have the part
                is_above = bool(entry.num // variable)
                if len(entry.den) > 1 and terms_below and (is_above or terms_below > 1):
                    raise Declined(f"a denominator of the result has {_unbounded_phrase(part)}")

    def written(self, result: FractionMatrix) -> Any:
        """Convert a result that was computed from `read` to a SymPy `Matrix` of the parts."""
        result = with_identities(result.to(self._field), self._identities())
        self._require_value_at_overflow(result)
        require_time_to_write(result)
        matrix = matrix_of(result).to_sympy()
        replaced = {dummy: part for part, dummy in self._stand_ins.items() if dummy is not part}
        unbounded = {self._stand_ins[part] for part in self._unbounded}
        if not replaced and not unbounded:
            return matrix

        def finished(entry: Any) -> Any:
            check_time()
            return _divided_by_terms(entry, unbounded).xreplace(replaced)

        return matrix.applyfunc(finished)


def _divided_by_terms(entry: Any, unbounded: set[Any]) -> Any:
    """Write (g + 1)/g as 1 + 1/g for an unbounded g, since that has a value where g is infinite."""
    factors = sympy.Mul.make_args(entry)
    sums = [factor for factor in factors if factor.is_Add]
    if not sums or not any(factor.is_Pow and factor.base in unbounded for factor in factors):
        return entry
    scale = sympy.Mul(*(factor for factor in factors if factor is not sums[0]))
    return sympy.Add(*(term * scale for term in sums[0].args))


def _unbounded_phrase(part: Any) -> str:
    kind = "a power" if part.is_Pow else type(part).__name__
    return f"{kind}, which can be infinite or overflow"
