"""The SymPy objects that may stand for a variable, as JSON data and back, with no `eval`."""

import re
from typing import Any

from polyginv.errors import ParseError, UnsupportedError

NEWER = "Expression"  # the class of all that version 1 of the format lacks
_COMPOUND = ("Indexed", "Idx", "Tuple", "Add", "Mul")


def _class_named(name: str) -> Any:
    """Only classes that are made from other expressions, and never from text."""
    import sympy
    from sympy.core.singleton import Singleton
    from sympy.functions.elementary.miscellaneous import MinMaxBase
    from sympy.functions.elementary.piecewise import ExprCondPair
    from sympy.functions.special.hyper import TupleArg
    from sympy.logic.boolalg import BooleanFunction

    special = {"ExprCondPair": ExprCondPair, "TupleArg": TupleArg}
    found = special.get(name) or vars(sympy).get(name)
    if not isinstance(found, type) and name.isidentifier() and name[0] != "_":
        found = type(getattr(sympy.S, name.replace("BooleanT", "t").replace("BooleanF", "f"), None))
    bases = sympy.Function, MinMaxBase, BooleanFunction, sympy.Rel, sympy.Pow, sympy.Lambda
    calculus = sympy.Derivative, sympy.Subs, sympy.Integral, sympy.Sum, sympy.Product, sympy.Limit
    known = isinstance(found, Singleton) or (
        isinstance(found, type) and issubclass(found, (*bases, *calculus, *special.values()))
    )
    return found if known and found is not sympy.Function else None


def encode(origin: Any) -> dict[str, Any]:
    from sympy.core.function import AppliedUndef

    kind = type(origin).__name__
    if isinstance(origin, AppliedUndef):
        record = {"name": kind, "assumptions": dict(origin.func._kwargs)}
        return {"class": "Function", **record, "args": [encode(a) for a in origin.args]}
    if origin.is_Integer:
        return {"class": "Integer", "value": int(origin)}
    if kind in ("Symbol", "Dummy"):
        record = {"class": kind, "name": origin.name, "assumptions": origin.assumptions0}
        return record | ({"index": origin.dummy_index} if kind == "Dummy" else {})
    if kind == "MatrixSymbol":
        return {"class": kind, "name": origin.name, "args": [encode(a) for a in origin.shape]}
    if kind in (*_COMPOUND, "MatrixElement", "IndexedBase"):
        return {"class": kind, "args": [encode(a) for a in origin.args]}
    if origin.is_Rational or origin.is_Float:
        return {"class": NEWER, "name": "Number", "value": str(origin)}
    if _class_named(kind) is not type(origin):
        raise UnsupportedError(f"SymPy's {kind} cannot be saved: {origin}")
    return {"class": NEWER, "name": kind, "args": [encode(a) for a in origin.args]}


def decode(record: Any) -> Any:
    import sympy
    from sympy.matrices.expressions.matexpr import MatrixElement

    kind = record["class"]
    if kind == "Integer":
        return sympy.Integer(int(record["value"]))
    name, facts = record.get("name", ""), dict(record.get("assumptions", {}))
    if not isinstance(name, str) or not all(isinstance(v, bool) for v in facts.values()):
        raise ParseError("a SymPy symbol has a malformed name or assumptions")
    args = [decode(argument) for argument in record.get("args", ())]
    if kind == "Symbol":
        return sympy.Symbol(name, **facts)
    if kind == "Dummy":
        return sympy.Dummy(name, dummy_index=int(record["index"]), **facts)
    if kind == "Function":
        return sympy.Function(name, **facts)(*args)
    if kind == "MatrixSymbol":
        return sympy.MatrixSymbol(name, *args)
    if kind == "MatrixElement":
        return MatrixElement(*args)
    if kind in (*_COMPOUND, "IndexedBase"):
        return getattr(sympy, kind)(*args)
    if (kind, name) == (NEWER, "Number"):
        if not re.fullmatch(
            r"-?[0-9]+(/[0-9]+|\.[0-9]*(e[-+]?[0-9]{1,4})?)", text := record["value"]
        ):
            raise ParseError("a SymPy number is malformed")
        return sympy.Rational(text) if "/" in text else sympy.Float(text)
    if kind == NEWER and (found := _class_named(name)):
        unevaluated = issubclass(found, sympy.Function | sympy.Pow) and all(
            x.is_number for x in args
        )
        return found(*args, evaluate=False) if unevaluated else found(*args)
    raise ParseError(f"unknown SymPy class {name if kind == NEWER else kind!r}")
