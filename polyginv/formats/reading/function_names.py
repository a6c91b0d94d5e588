"""Which names in text are functions, beyond the elementary ones."""

from collections.abc import Iterator
from itertools import pairwise

from polyginv.arithmetic.calculus.elementary import FUNCTIONS
from polyginv.arithmetic.fields.functions.catalogue import (
    ENTRIES,
    OTHER_NAMES,
    Order,
    sympy_function,
)
from polyginv.arithmetic.fields.generators import CROOTOF
from polyginv.arithmetic.fields.symbols import GREEK
from polyginv.errors import UnsupportedError, warn
from polyginv.formats.reading.tokens import Token, Tokens, describe_position
from polyginv.formats.reading.tree import CallNode, TreeNode

_NOT_OF_NUMBERS = "Piecewise", "hyper", "meijerg"

# Operations of other systems, which text cannot apply. All are as `plain_spelling` writes them.
_MATRIX_TO_SCALAR = """det determinant rank trace tr norm cond size length numel permanent perm
    pfaffian numrows numcols numcolumns nrows ncols matrixrank dimensions"""
_ON_MATRICES = """matrix array vector vec mat sym table list map ideal tensor mutablematrix
    immutablematrix sparsematrix sparsearray sparse full blockmatrix block blkdiag diag diagm
    diagonal diagonalmatrix diagmatrix eye id ident identity identitymatrix zeros zeromatrix ones
    rand randn random magic hilb pascal toeplitz hankel vander companion genericmatrix linspace
    transpose ctranspose conjugatetranspose hermitiantranspose adjoint adjugate adj dual inverse
    inv invert matrixinverse pinv pseudoinverse drazin expm logm sqrtm matrixexp matrixpower kron
    kroneckerproduct dot cross outer reshape repmat flatten reverse flip fliplr flipud triu tril
    horzcat vertcat hstack vstack cat join submatrix minors cofactor jacobian hessian wronskian
    gradient grad eig eigenvalues eigenvectors svd chol rref rowreduce null nullspace kernel ker
    coker cokernel image syz gens mingens entries charpoly matrixform tableform tf ss zpk"""
_ON_ENTRIES = """diff derivative int integrate integral limit sum prod product series taylor subs
    substitute sub simplify fullsimplify ratsimp expand factor collect cancel together apart normal
    numer denom numerator denominator coeff degree poly roots solve eval evalf vpa double single
    numeric symbol symbols function piecewise laplace ilaplace real imag angle round fix mod rem
    power pow hypot square log2 log10 log1p expm1 exp2 nthroot surd sind cosd tand cotd asind acosd
    atand deg2rad rad2deg radians degrees sen tg ctg cosec arctg lg arctan2 signum csgn dirac
    unitstep fact"""
SCALAR_VALUED = frozenset(_MATRIX_TO_SCALAR.split())
MATRIX_VALUED = frozenset(_ON_MATRICES.split())
_OPERATIONS = SCALAR_VALUED | MATRIX_VALUED | frozenset(_ON_ENTRIES.split())
_WITH_SIDE_EFFECTS = "eval", "function", "reverse"


def takes_arguments(name: str, count: int | None) -> bool:
    """Whether SymPy's function of this name takes `count` numbers; with None, any count will do."""
    if name in FUNCTIONS or name == CROOTOF:
        arity = 2 if name == CROOTOF else 1
        return count in (None, arity)
    import sympy

    found = sympy_function(name) if name in ENTRIES else getattr(sympy.functions, name, None)
    if not isinstance(found, sympy.FunctionClass) or name in _NOT_OF_NUMBERS:
        return False
    return count is None or count in found.nargs


def _meanings(name: str) -> Iterator[tuple[str, Order | None]]:
    """Yield our names for what this name may mean, each with the order of its arguments."""
    yield from OTHER_NAMES.get(name, ())
    if name.lower() in FUNCTIONS and name[1:].islower():
        yield name.lower(), None
    if name in ENTRIES or len(name) > 3:  # a short name is more likely a variable
        yield name, None


def is_function(name: str) -> bool:
    """Whether text can call a function of this name."""
    return any(takes_arguments(ours, None) for ours, _ in _meanings(name))


def call_named(name: str, arguments: list[TreeNode]) -> CallNode | None:
    """Return the node of a call, or None if no function of that name takes so many arguments."""
    for ours, order in _meanings(name):
        places = order or list(range(len(arguments)))
        given = sum(isinstance(k, int) for k in places)  # the others are fixed values
        if given == len(arguments) and takes_arguments(ours, len(places)):
            return CallNode(ours, [arguments[k] if isinstance(k, int) else k for k in places])
    return None


def plain_spelling(name: str) -> str:
    """Return the name as the lists here have it: in lower case, and without underscores."""
    return name.lower().replace("_", "")


def has_matrix(tokens: Tokens) -> bool:
    """Whether a matrix is written out or constructed here. The bracket of Sin[x] is none."""
    for k, token in enumerate(tokens):
        word = tokens[k - 1].text if k and tokens[k - 1].kind == "name" else ""
        is_call = bool(word) and not token.spaced
        if token.kind in ("{", "<") or (token.kind == "[" and not is_call):
            return True
        if token.kind in ("(", "[") and plain_spelling(word) in MATRIX_VALUED - {"sym"}:
            return True
    return False


def is_function_in_any_system(name: str) -> bool:
    """Whether some system has a function of this name. A Greek letter and `Id` are not counted."""
    if name.lower() in GREEK or (len(name) < 3 and not name.islower() and name != "Tr"):
        return False
    if plain_spelling(name) in _OPERATIONS and (len(name) > 3 or "_" not in name):
        return True
    return any(map(is_function, (name, name.lower(), name.capitalize())))


def has_no_side_effects(name: str) -> bool:
    """Whether a call of this function is known to leave all names as they are."""
    return is_function_in_any_system(name) and plain_spelling(name) not in _WITH_SIDE_EFFECTS


def looks_like_a_word(name: str) -> bool:
    """Whether a name is more likely that of a function than of a variable such as `Vin_2`."""
    stem = name.partition("_")[0].rstrip("0123456789").removesuffix("dot")
    is_long = len(stem) > 3 or (len(stem) == 3 and stem.islower())
    return is_long and stem.lower().removeprefix("var") not in GREEK


def not_applied_error(source: str, word: Token) -> UnsupportedError:
    """Return the error for an operation on a matrix in text."""
    position = describe_position(source, word.start)
    return UnsupportedError(
        f"{word.text} at {position} is not applied to a matrix in text; read the "
        f"matrix alone and compute with it after, or write {word.text}*... if it is a factor"
    )


def check_words_before(source: str, before: Tokens, matrix: Token) -> None:
    """Refuse a function that stands before a matrix, where it would be taken for a factor.

    `matrix` is the first token of the matrix. Before a constructor, any name is a function.
    """
    for word, after in pairwise([*before, matrix]):
        if word.kind != "name" or not (after is matrix or after.kind == "name"):
            continue
        if is_function_in_any_system(word.text) or (after is matrix and matrix.kind == "name"):
            raise not_applied_error(source, word)
        if looks_like_a_word(word.text) or word.text in ("Re", "Im"):
            warn(f"{word.text} is read as a factor of the matrix; write {word.text}* to say so")
