"""Judge results by linear algebra at a point, in Python's own integers modulo a prime.

The oracle shares no code with polyginv, and sees a result only as the text that polyginv prints."""

import ast
import operator

from sympy import sqrt_mod

P = 2**127 + 12_345_678_901_234_567_890
while P % 120 != 1 or pow(2, P - 1, P) != 1 or pow(3, P - 1, P) != 1:  # -1, 2, 3 and 5 are squares
    P += 1
ROOTS = {d: int(sqrt_mod(d, P)) for d in (-1, 2, 3, 5)}
_OPERATORS = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: lambda a, b: a * pow(b, -1, P),
}


class Point:
    """Random values of the variables, and those of their conjugates in the given domains."""

    def __init__(self, rng, domains):
        self.values = {name: rng.randrange(1, P) for name in domains} | {"I": ROOTS[-1]}
        self.mirror = {"I": -ROOTS[-1]}
        for name, domain in domains.items():
            x = self.values[name]
            self.mirror[name] = {
                "real": x,
                "imaginary": -x,
                "unit": pow(x, -1, P),
                "complex": rng.randrange(P),
            }[domain]

    def _value(self, node, here, there):
        total = 0
        while isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add | ast.Sub):
            total = _OPERATORS[type(node.op)](total, self._value(node.right, here, there))
            node = node.left
        return (total + self._term(node, here, there)) % P

    def _term(self, node, here, there):
        if isinstance(node, ast.Constant):
            return node.value
        if isinstance(node, ast.Name):
            return here[node.id]
        if isinstance(node, ast.UnaryOp):
            return -self._value(node.operand, here, there)
        if isinstance(node, ast.Call) and node.func.id == "conj":
            return self._value(node.args[0], there, here)
        if isinstance(node, ast.Call):
            value = 1
            for d in (2, 3, 5):
                value *= ROOTS[d] if node.args[0].value % d == 0 else 1
            return value
        left = self._value(node.left, here, there)
        if isinstance(node.op, ast.Pow):
            return pow(left, node.right.value, P)
        return _OPERATORS[type(node.op)](left, self._value(node.right, here, there))

    def entry(self, value, conjugated=False):
        sides = (self.mirror, self.values) if conjugated else (self.values, self.mirror)
        return self._value(ast.parse(str(value).replace("^", "**"), mode="eval").body, *sides)

    def __call__(self, rows):
        return [[self.entry(value) for value in row] for row in rows]

    def adjoint(self, rows):
        return transpose([[self.entry(value, True) for value in row] for row in rows])


def transpose(a):
    return [list(column) for column in zip(*a, strict=True)]


def eye(n):
    return [[int(i == j) for j in range(n)] for i in range(n)]


def times(a, *others):
    for b in others:
        a = [[sum(map(operator.mul, row, column)) % P for column in transpose(b)] for row in a]
    return a


def plus(a, b, factor=1):
    return [
        [(x + factor * y) % P for x, y in zip(r, s, strict=True)] for r, s in zip(a, b, strict=True)
    ]


def echelon(a):
    """The nonzero rows of the reduced form, the pivot columns, and the product of the pivots."""
    a, pivots, product = [list(row) for row in a], [], 1
    for j in range(len(a[0]) if a else 0):
        k = len(pivots)
        i = next((i for i in range(k, len(a)) if a[i][j]), None)
        if i is not None:
            a[i], a[k] = a[k], a[i]
            product, inverse = product * a[k][j] * (1 if i == k else -1) % P, pow(a[k][j], -1, P)
            a[k] = [x * inverse % P for x in a[k]]
            a = [row if row is a[k] else plus([row], [a[k]], -row[j])[0] for row in a]
            pivots.append(j)
    return a[: len(pivots)], pivots, product


def rank(a):
    return len(echelon(a)[1])


def det(a):
    return echelon(a)[2] if rank(a) == len(a) else 0


def inv(a):
    """None if there is no inverse."""
    if rank(a) < len(a):
        return None
    return [
        row[len(a) :] for row in echelon([r + e for r, e in zip(a, eye(len(a)), strict=True)])[0]
    ]


def outer(a, w):
    f, pivots, _ = echelon(w)
    if not pivots:
        return w
    g = [[row[j] for j in pivots] for row in w]
    middle = inv(times(f, a, g))
    return middle and times(g, middle, f)


def index(a):
    """The Drazin index k, and A^k."""
    k, power = 0, eye(len(a))
    while rank(following := times(power, a)) < rank(power):
        k, power = k + 1, following
    return k, power


def drazin(a):
    return outer(a, index(a)[1])
