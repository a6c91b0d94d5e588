"""Which names in text are functions, beyond the elementary ones."""

from ..analysis.elementary import FUNCTIONS
from ..fields.generators import CROOTOF
from ..fields.numerics import BALL_FUNCTIONS
from ..fields.symbols import MATHEMATICA_NAMES

_ALIASES = {"ln": "log", "abs": "Abs", "sgn": "sign", "max": "Max", "min": "Min", "ceil": "ceiling"}
_ALIASES |= {f"arc{name}{h}": f"a{name}{h}" for name in ("sin", "cos", "tan") for h in ("", "h")}
_ALIASES |= {theirs: ours for ours, theirs in MATHEMATICA_NAMES.items()}


def function_named(name: str, count: int | None = None) -> str | None:
    """SymPy's name for it, if it takes so many arguments."""
    name = _ALIASES.get(name, name)
    name = name.lower() if name.lower() in FUNCTIONS and name[1:].islower() else name
    if name in FUNCTIONS or name == CROOTOF:
        return name if count in (None, 1 + (name == CROOTOF)) else None
    if len(name) < 4 and name not in BALL_FUNCTIONS:
        return None
    import sympy

    found = getattr(sympy.functions, name, None)
    if not isinstance(found, sympy.FunctionClass) or name in ("Piecewise", "hyper", "meijerg"):
        return None
    return name if count is None or count in found.nargs else None
