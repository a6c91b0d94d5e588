"""Common factors of many polynomials with one, as seen in univariate images modulo a prime."""

from collections.abc import Iterable, Iterator
from functools import reduce
from itertools import islice
from typing import TypeVar

from flint import nmod_poly

from polyginv.arithmetic.rings.ring import Poly, Ring, as_dense

Key = TypeVar("Key")

_PRIME = 2**29 - 3
_MODULAR_TERMS = 30  # from so many, a gcd over the integers costs more than one modulo a prime
_LONGEST_RUN = 64  # of images whose product goes into one gcd
_HASH_POINT = 3_141_593  # gcds are told apart by their values here


def group_by_gcd(
    images: Iterator[tuple[Key, nmod_poly]], other: nmod_poly
) -> list[tuple[int, list[Key]]]:
    """Group the keys by the gcd of their image with `other`. Return each group with that degree.

    One gcd settles a run of images that share little with `other`, and runs grow while they
    succeed. Gcds are told apart by one value, so now and then a group may mix two of the same
    degree.
    """
    groups: dict[tuple[int, int], list[Key]] = {}
    length = 1
    while run := list(islice(images, length)):
        common = reduce(lambda f, g: f * g % other, (f for _, f in run)).gcd(other)
        for key, f in run:
            own = common if length == 1 or common.is_one() else f.gcd(common)
            groups.setdefault((own.degree(), int(own(_HASH_POINT))), []).append(key)
        length = min(4 * length, _LONGEST_RUN) if 4 * common.degree() < other.degree() else 1
    return [(degree, keys) for (degree, _), keys in groups.items()]


def _dense_image(f: Poly) -> nmod_poly | None:
    """Return a univariate f modulo the prime, or None unless it is dense and keeps its degree."""
    dense = as_dense(f)
    return nmod_poly(dense, _PRIME) if dense and f.leading_coefficient() % _PRIME else None


def images_pay(ring: Ring, g: Poly) -> bool:
    """Whether gcds with g are best found modulo a prime."""
    return ring.size == ring.width == 1 and len(g) >= _MODULAR_TERMS


def dense_groups(ring: Ring, polys: Iterable[Poly], g: Poly) -> list[tuple[int, list[Poly]]]:
    """Group the dense polynomials by their gcd with g modulo a prime, as `group_by_gcd` does.

    There are no groups unless g is long, dense and in one variable.
    """
    if not images_pay(ring, g) or not (image := _dense_image(g)):
        return []
    return group_by_gcd(((f, own) for f in polys if (own := _dense_image(f))), image)
