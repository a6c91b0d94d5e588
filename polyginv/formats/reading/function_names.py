"""Which names in text are functions, beyond the elementary ones."""

from collections.abc import Iterator

from polyginv.arithmetic.calculus.elementary import FUNCTIONS
from polyginv.arithmetic.fields.functions.catalogue import ENTRIES, OTHER_NAMES, sympy_function
from polyginv.arithmetic.fields.functions.spelling import Order
from polyginv.arithmetic.fields.generators import CROOTOF
from polyginv.formats.reading.tree import Apply, Node

_NOT_OF_NUMBERS = "Piecewise", "hyper", "meijerg"


def takes(name: str, count: int | None) -> bool:
    """Whether SymPy's name is that of a function of so many numbers, or of any number of them."""
    if name in FUNCTIONS or name == CROOTOF:
        return count in (None, 1 + (name == CROOTOF))
    import sympy

    found = sympy_function(name) if name in ENTRIES else getattr(sympy.functions, name, None)
    if not isinstance(found, sympy.FunctionClass) or name in _NOT_OF_NUMBERS:
        return False
    return count is None or count in found.nargs


def _meanings(name: str) -> Iterator[tuple[str, Order | None]]:
    yield from OTHER_NAMES.get(name, ())
    if name.lower() in FUNCTIONS and name[1:].islower():
        yield name.lower(), None
    if name in ENTRIES or len(name) > 3:  # a short name is more likely a variable
        yield name, None


def is_function(name: str) -> bool:
    return any(takes(ours, None) for ours, _ in _meanings(name))


def call_named(name: str, arguments: list[Node]) -> Apply | None:
    """None if no function of that name takes so many arguments."""
    for ours, order in _meanings(name):
        places = order or list(range(len(arguments)))
        if sum(isinstance(k, int) for k in places) == len(arguments) and takes(ours, len(places)):
            return Apply(ours, [arguments[k] if isinstance(k, int) else k for k in places])
    return None
