"""Lowest terms for one fraction."""

from collections.abc import Iterable
from math import prod
from random import Random

from flint import nmod_poly

from ..monomial_variables import Monomials, common_factor, gap_variables, lattice_variables
from ..primes import Reconstruction, split_primes
from ..ring import Poly, Ring, content, terms
from ..sizes import check_memory, extent
from .over_roots import cancel_over_roots

Pair = tuple[Poly, Poly]

LOW_DEGREE = 400  # FLINT's gcd works on dense images, which cost nothing up to here
_PROMPT_DEGREE = 20_000  # above this, a division that makes a sparse entry dense is put off
_GCD_BYTES = 150  # for each power of a variable


def reduce_fraction(ring: Ring, f: Poly, g: Poly) -> tuple[Poly, Poly, bool]:
    """Reduce f/g. The flag is False if a common factor is left for `finish_reduction`.

    That happens only at a very high degree, and only if the fraction is no polynomial.
    """
    if f.is_zero():
        return f, ring.one, True
    if len(f) > 1 and len(g) > 1:
        degree = max(sum(f.degrees()), sum(g.degrees()))
        if degree > LOW_DEGREE and degree > 2 * (len(f) + len(g)):
            return _cancel_sparse(ring, f, g)
    return *_cancel_dense(ring, f, g), True


def finish_reduction(ring: Ring, f: Poly, g: Poly) -> Pair:
    size = extent([f, g])
    check_memory(
        max(size.degrees) * (_GCD_BYTES + size.bits // 4),
        "an entry in lowest terms",
        "use subs, to_numpy or verify, which do not need them",
    )
    return _cancel_short_factor(ring, f, g) or _cancel_dense(ring, f, g)


def _cancel_short_factor(ring: Ring, f: Poly, g: Poly) -> Pair | None:
    """In one variable, lift the gcd from a prime and divide. FLINT's gcd would be dense."""
    images = _shared_images(ring, f, g) if ring.width == ring.size == 1 else None
    if not images:
        return None
    lifted = Reconstruction().add(
        {(k,): int(c) for k, c in enumerate(images[0].coeffs())}, images[0].modulus()
    )
    if not lifted or images[0].degree() > LOW_DEGREE:
        return None
    common = ring.from_terms(lifted).primitive()[1] * f.term_content().gcd(g.term_content())
    (top, rest), (bottom, other) = divmod(f, common), divmod(g, common)
    return None if rest or other else _positive(top, bottom)


def _cancel_dense(ring: Ring, f: Poly, g: Poly) -> Pair:
    common = f.gcd(g)
    if not common.is_one():
        f, g = f / common, g / common
    if ring.radicals and ring.roots_in(f, g) and len(g) > 1 and len(f) > 1:
        f, g = rescale(ring, f, g)
        if not ring.is_number(f) and not ring.is_number(g):
            f, g = cancel_over_roots(ring, f, g)
    return rescale(ring, f, g) if ring.radicals else _positive(f, g)


def _positive(f: Poly, g: Poly) -> Pair:
    return (-f, -g) if g.leading_coefficient() < 0 else (f, g)


def rescale(ring: Ring, f: Poly, g: Poly) -> Pair:
    """Give a coprime pair the canonical scale."""
    if ring.roots_in(g):
        cofactor, _ = ring.rationalize(ring.leading_number(g))
        if not cofactor.is_one():
            f, g = ring.mul(f, cofactor), ring.mul(g, cofactor)
    return _positive(*without_content(f, g))


def without_content(f: Poly, g: Poly) -> Pair:
    common = content(g)
    common = common if common == 1 else common.gcd(content(f))
    return (f, g) if common == 1 else (f / common, g / common)


def _cancel_sparse(ring: Ring, f: Poly, g: Poly) -> tuple[Poly, Poly, bool]:
    """Reduce in variables of low degree, and take care of the monomial factors apart."""
    top, bottom = (ring.monomial(h.deflation_index()[1][: ring.size]) for h in (f, g))
    f, g, done = f / top, g / bottom, True
    if ring.is_number(f) or ring.is_number(g):
        pass
    elif independent := lattice_variables(ring, f, g):
        f, g, done = _cancel_in(independent, f, g)
    else:
        if split := gap_variables(ring, f, g):
            f, g, _ = _cancel_in(split, f, g)
        images = _shared_images(ring, f, g)
        shared = None if images is None else [image.degree() for image in images]
        if shared is None or any(shared):
            degrees = g.degrees()[: ring.size]
            proper = shared is not None and any(a < b for a, b in zip(shared, degrees, strict=True))
            done = not proper or max(f.total_degree(), g.total_degree()) <= _PROMPT_DEGREE
            if done:
                f, g = finish_reduction(ring, f, g)
    common = top.gcd(bottom)
    return *rescale(ring, f * (top / common), g * (bottom / common)), done


def _cancel_in(variables: Monomials, f: Poly, g: Poly) -> tuple[Poly, Poly, bool]:
    f, g, done = reduce_fraction(variables.new, variables.compress(f), variables.compress(g))
    return variables.laurent(f)[0], variables.laurent(g)[0], done


def _shared_images(ring: Ring, f: Poly, g: Poly) -> list[nmod_poly] | None:
    """The gcd of one univariate image for each variable, which bounds that degree of gcd(f, g).

    An image proves its bound if it keeps the highest and the lowest term in its variable.
    """
    p, roots = next(split_primes(ring.radicals, 2**62))
    random = Random(0)
    point = [random.randrange(1, p) for _ in range(ring.size)] + list(roots)
    found = []
    for k in range(ring.size):
        images = []
        for h in (f, g):
            image: dict[int, int] = {}
            for e, c in terms(h):
                rest = prod(pow(x, e[j], p) for j, x in enumerate(point) if j != k)
                image[e[k]] = (image.get(e[k], 0) + int(c % p) * rest) % p
            if not image[max(image)] or not image[min(image)]:
                return None
            images.append(image)
        common = common_factor(images[0], images[1], p, 5 * _PROMPT_DEGREE)
        if common is None:
            return None
        found.append(common)
    return found


def common_multiple(ring: Ring, polys: Iterable[Poly]) -> Poly:
    """The least common multiple of denominators."""
    multiple = ring.one
    for f in polys:
        if not f.is_one() and f != multiple:
            multiple = (
                f
                if multiple.is_one()
                else ring.mul(multiple, reduce_fraction(ring, multiple, f)[1])
            )
    return multiple
