"""Check Kronecker blocks, indices, division and state equations on random systems.

Each check takes a `random.Random`. The suite runs a few of each, and the soak many.
"""

import polyginv as pg
from polyginv import systems


def _regular(rng, n):
    while not pg.det(m := pg.matrix([[rng.randint(-3, 3) for _ in range(n)] for _ in range(n)])):
        pass
    return m


def _banded(height, width, diagonal, above):
    entries = {(i, i + k): x for i in range(height) for k, x in enumerate((diagonal, above))}
    return pg.matrix({p: x for p, x in entries.items() if p[1] < width}, shape=(height, width))


def _polynomials(rng, height, width, degree):
    def entry():
        return "+".join(f"({rng.randint(-2, 2)})*s^{k}" for k in range(rng.randint(0, degree) + 1))

    return pg.matrix([[entry() for _ in range(width)] for _ in range(height)])


def kronecker_blocks(rng):
    """A pencil is built from known blocks, and mixed."""

    def sizes(least):
        return sorted(rng.randint(least, 3) for _ in range(rng.randint(0, 2)))

    right, left, infinite = sizes(0), sizes(0), sizes(1)
    finite = {factor: sizes(1) for factor in ("s", "s - 2", "s + a")}
    blocks = [_banded(k, k + 1, "s", 1) for k in right] + [
        _banded(k, k + 1, "s", 1).T for k in left
    ]
    blocks += [_banded(k, k, 1, "s") for k in infinite]
    blocks += [_banded(k, k, factor, 1) for factor, own in finite.items() for k in own]
    pencil = pg.diag(1, *blocks)
    mixed = _regular(rng, len(pencil)) @ pencil @ _regular(rng, pencil.shape[1])
    found = systems.structure(mixed, variable="s")
    assert (found.left, found.right, found.rank) == (left, right, len(pencil) - len(left))
    assert dict(found.finite) == {pg.RationalFunction(f): own for f, own in finite.items() if own}
    assert [k for k in found.infinite if k > 0] == [k - 1 for k in infinite if k > 1]


def sum_of_indices(rng):
    height, rank, width = (rng.randint(1, 3) for _ in range(3))
    scales = (rng.choice(["1", "1/s", "(s + 1)/(s^2 + 1)", "s/(s + 1)^2"]) for _ in range(rank))
    g = _polynomials(rng, height, rank, 1) @ pg.diag(*scales) @ _polynomials(rng, rank, width, 2)
    found, form = systems.structure(g), systems.smith_mcmillan_form(g).form
    finite = sum(f.degree() * sum(orders) for f, orders in found.finite)
    assert finite + sum(found.infinite) + sum(found.left) + sum(found.right) == 0
    for roots, part in ((systems.poles(g), "denominator"), (systems.zeros(g), "numerator")):
        product = pg.RationalFunction(1)
        for x in form.to_dict().values():
            product *= getattr(x, part)
        for factor, multiplicity, _ in roots:
            product /= factor**multiplicity
        assert not product.diff("s")


def division(rng):
    n = rng.randint(1, 3)
    a, b, common = (_polynomials(rng, n, n, degree) for degree in (3, 2, 1))
    if pg.det(b) and pg.det(common):
        quotient, rest = systems.divide(a, b)
        assert quotient @ b + rest == a and (rest @ b**-1).degree() < 0
        assert isinstance(quotient, pg.PolyMatrix)
        assert systems.divide(a.T, b.T, side="left") == (quotient.T, rest.T)
        found = systems.gcd(a @ common, b @ common)
        assert systems.primeness(pg.block([[a], [b]]) @ common @ found**-1) == "zero"
        assert systems.gcd((a @ common).T, (b @ common).T, side="left") == found.T
    if b[0, 0]:
        quotient, rest = divmod(a[0, 0], b[0, 0])
        assert quotient * b[0, 0] + rest == a[0, 0] and rest.degree() < b[0, 0].degree()


def state_equations(rng):
    n = rng.randint(1, 3)
    a, b = _polynomials(rng, n, n, 1).subs(s="k"), _regular(rng, n)
    q = rng.choice([b, b @ b.T])
    if pg.det(pg.kron(a, pg.eye(n)) + pg.kron(pg.eye(n), a)):
        x = systems.lyapunov(a, q)
        assert a @ x + x @ a.T == -q
    if pg.det(pg.kron(a, a) - pg.eye(n * n)):
        x = systems.lyapunov(a, q, discrete=True)
        assert a @ x @ a.T - x == -q
    g = systems.transfer_matrix(a, b, q)
    assert pg.det(systems.system_matrix(a, b, q)) == pg.det(g) * pg.charpoly(a, variable="s")
    assert systems.transfer_matrix(*systems.realization(g)) == g


CHECKS = [kronecker_blocks, sum_of_indices, division, state_equations]
