"""The SymPy objects that may stand for a variable, as JSON data and back, with no `eval`."""

from typing import Any

from ..errors import ParseError, UnsupportedError

_COMPOUND = ("Indexed", "Idx", "Tuple", "Add", "Mul")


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
    raise UnsupportedError(f"a variable made of SymPy's {kind} cannot be saved: {origin}")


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
    raise ParseError(f"unknown SymPy class {kind!r}")
