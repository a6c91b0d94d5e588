"""Common factors of many polynomials with one, as seen in univariate images modulo a prime."""

from collections.abc import Iterator
from functools import reduce
from itertools import islice
from typing import TypeVar

from flint import fmpz_poly, nmod_poly

from .ring import Poly

Key = TypeVar("Key")

_PRIME = 2**29 - 3
_LONGEST_RUN = 64
_SOMEWHERE = 3_141_593


def group_by_gcd(
    images: Iterator[tuple[Key, nmod_poly]], other: nmod_poly
) -> list[tuple[int, list[Key]]]:
    """The keys of the images that have the same gcd with `other`, and that gcd's degree.

    One gcd settles a run of images that share little with it, and runs grow while they succeed.
    Gcds are told apart by one value, so now and then a group may mix two of the same degree.
    """
    groups: dict[tuple[int, int], list[Key]] = {}
    length = 1
    while run := list(islice(images, length)):
        common = reduce(lambda f, g: f * g % other, (f for _, f in run)).gcd(other)
        for key, f in run:
            own = common if length == 1 or common.is_one() else f.gcd(common)
            groups.setdefault((own.degree(), int(own(_SOMEWHERE))), []).append(key)
        length = min(4 * length, _LONGEST_RUN) if 4 * common.degree() < other.degree() else 1
    return [(degree, keys) for (degree, _), keys in groups.items()]


def dense_image(f: Poly) -> nmod_poly | None:
    """Of a polynomial in one variable that has every power, and keeps its degree."""
    if len(f) != f.degrees()[0] + 1 or f.leading_coefficient() % _PRIME == 0:
        return None
    return nmod_poly(fmpz_poly(f.coeffs()[::-1]), _PRIME)
