"""Ways to write a polynomial in exponentials without half angles.

A polynomial in exp(I x) becomes one in sin(x) and cos(x) when it is divided by its middle power. If
its highest and lowest powers differ by an odd number, the middle is a half: exp(I x) - 1 is
sin(x/2) up to a unit. The remedy is to multiply it by another such polynomial: with exp(I x) + 1,
it makes sin(x). The same holds for sinh and cosh.
"""

from collections.abc import Iterator

from polyginv.arithmetic.fields.field import Field
from polyginv.arithmetic.fields.generators import PAIRED
from polyginv.arithmetic.rings.ring import Poly


def paired_positions(field: Field) -> list[int]:
    """Return the positions of the exponentials that are written in sin, cos, sinh or cosh."""
    return [k for k, g in field.exponentials.items() if g.spelling == PAIRED]


def half_angles(field: Field, f: Poly) -> tuple[int, ...]:
    """Return the positions of the angles whose halves f would need."""
    paired = paired_positions(field)
    if not paired:
        return ()
    lowest = f.term_content().degrees()
    highest = f.degrees()
    return tuple(k for k in paired if (highest[k] - lowest[k]) % 2)


def whole_angle_cofactor(field: Field, f: Poly) -> Poly:
    """Return a factor with which f needs no half angle: 1, or a monomial plus or minus 1.

    The minus sign is taken if that divides f, so that the product has no new zeros.
    """
    ring = field.ring
    odd = half_angles(field, f)
    if not odd:
        return ring.one
    monomial = ring.monomial(k in odd for k in range(ring.size))
    return monomial - 1 if (f % (monomial - 1)).is_zero() else monomial + 1


def pair_in_order(field: Field, factors: list[Poly]) -> list[Poly]:
    """Return the factors, with each that needs half angles times the next that needs the same.

    Those that find no partner come last, and stay apart. This suits a list of conditions.
    """
    waiting: dict[tuple[int, ...], Poly] = {}
    done = []
    for f in factors:
        odd = half_angles(field, f)
        if not odd:
            done.append(f)
        elif odd in waiting:
            done.append(field.ring.mul(f, waiting.pop(odd)))
        else:
            waiting[odd] = f
    return done + list(waiting.values())


def pair_by_length(field: Field, powers: list[tuple[Poly, int]]) -> Iterator[tuple[Poly, int]]:
    """Yield the factors of the same product, paired so that each pair has the fewest terms.

    Only factors that need the same half angles are paired. Those that find no partner are
    multiplied into one last factor, in which their half angles may still cancel.
    """
    ring = field.ring
    unpaired: list[tuple[Poly, tuple[int, ...]]] = []
    for f, power in powers:
        if odd := half_angles(field, f):
            unpaired += [(f, odd)] * power
        else:
            yield f, power
    rest = ring.one
    while unpaired:
        f, odd = unpaired.pop()
        products = {k: ring.mul(f, g) for k, (g, own) in enumerate(unpaired) if own == odd}
        if products:
            best = min(products, key=lambda k: len(products[k]))
            del unpaired[best]
            yield products[best], 1
        else:
            rest = ring.mul(rest, f)
    if not rest.is_one():
        yield rest, 1
