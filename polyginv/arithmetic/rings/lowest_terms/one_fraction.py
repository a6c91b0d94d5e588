"""Lowest terms for one fraction."""

from collections.abc import Iterable
from math import prod
from random import Random

from flint import fmpz, nmod_poly

from polyginv.arithmetic.rings.lifting import reconstruct
from polyginv.arithmetic.rings.lowest_terms.over_roots import cancel_over_roots
from polyginv.arithmetic.rings.monomial_variables import (
    Monomials,
    common_factor,
    gap_variables,
    lattice_variables,
)
from polyginv.arithmetic.rings.primes import word_prime
from polyginv.arithmetic.rings.ring import Poly, Ring, content, terms
from polyginv.arithmetic.rings.sizes import check_memory, extent

Pair = tuple[Poly, Poly]

LOW_DEGREE = 400  # FLINT's gcd works on dense images, which cost nothing up to here
_PROMPT_DEGREE = 20_000  # above this, a division that makes a sparse entry dense is put off
_POINTS, _POINT_BITS = Random(0), 20
_SMALL_PRIMES = 2 * 3 * 5 * 7  # which would divide most terms, if they divided some coordinates
_LONG, _FEW_DERIVATIVES, _PATIENCE = 2000, 12, 2  # terms; a degree; coefficients that gain nothing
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


def shared_part_removed(ring: Ring, f: Poly, g: Poly) -> Pair | None:
    """f/g with their gcd taken out, or None if that is 1. g is primitive, of moderate degree."""
    if not ring.radicals or not ring.roots_in(f, g):
        return None if (common := f.gcd(g)).is_one() else (f / common, g / common)
    top, bottom = _cancel_dense(ring, f, g)
    return None if bottom.degrees()[: ring.size] == g.degrees()[: ring.size] else (top, bottom)


def is_plainly_irreducible(ring: Ring, f: Poly) -> bool:
    """Whether a primitive f is a x + b, for a variable x and coprime a and b. One gcd tells.

    That is so for most determinants in which each part has a symbol of its own.
    """
    if ring.radicals or 1 not in (degrees := f.degrees()):
        return False
    slope, rest = divmod(f, ring.gen(degrees.index(1)))
    return slope.gcd(rest).is_one()


def seeming_common_share(f: Poly, g: Poly) -> float:
    """How much of g divides f, terms aside, as their values at one point suggest."""
    point = [
        fmpz(_POINTS.getrandbits(_POINT_BITS)) * _SMALL_PRIMES + 1
        for _ in range(f.context().nvars())
    ]
    term, below = f.term_content().gcd(g.term_content())(*point), g(*point)
    bits = (f(*point).gcd(below) // term).bit_length()
    return bits / max(below.bit_length(), bits) if bits > _POINT_BITS else 0


def _cancel_short_factor(ring: Ring, f: Poly, g: Poly) -> Pair | None:
    """In one variable, lift the gcd from a prime and divide. FLINT's gcd would be dense."""
    images = _shared_images(ring, f, g) if ring.width == ring.size == 1 else None
    if not images:
        return None
    lifted = reconstruct(
        {(k,): int(c) for k, c in enumerate(images[0].coeffs())}, images[0].modulus()
    )
    if not lifted or images[0].degree() > LOW_DEGREE:
        return None
    common = ring.from_terms(lifted).primitive()[1] * f.term_content().gcd(g.term_content())
    (top, rest), (bottom, other) = divmod(f, common), divmod(g, common)
    return None if rest or other else _positive(top, bottom)


def _cancel_by_coefficients(ring: Ring, f: Poly, g: Poly) -> Pair | None:
    """For a long f with variables that g lacks. A common factor divides each coefficient in them.

    Derivatives single out such coefficients, and the gcd of a few is often that of all.
    """
    degrees = f.degrees()
    absent = [k for k, d in enumerate(g.degrees()[: ring.size]) if degrees[k] > 0 and not d]
    if len(absent) < 2 or max(degrees[k] for k in absent) > _FEW_DERIVATIVES:
        return None
    term = f.term_content().gcd(g.term_content())
    common, unchanged = g / g.term_content(), 0
    for first in range(len(absent)):
        part, before = f, common.total_degree()
        for k in absent[first:] + absent[:first]:
            while lower := part.derivative(k):
                part = lower
        common = common_divisor(ring, [common, part])
        if ring.is_number(common):
            return rescale(ring, f / term, g / term)
        if (unchanged := (unchanged + 1) * (common.total_degree() == before)) > _PATIENCE:
            break
    return None


def _cancel_dense(ring: Ring, f: Poly, g: Poly) -> Pair:
    long_over_roots = len(f) > _LONG and len(g) > 1 and ring.roots_in(f, g)
    if long_over_roots and (found := _cancel_by_coefficients(ring, f, g)):
        return found
    common = f.gcd(g)
    if not common.is_one():
        f, g = f / common, g / common
    if ring.radicals and ring.roots_in(f, g) and len(g) > 1 and len(f) > 1:
        f, g = rescale(ring, f, g)
        if not ring.is_number(f) and not ring.is_number(g) and not _proved_coprime(ring, f, g):
            f, g = cancel_over_roots(ring, f, g)
    return rescale(ring, f, g) if ring.radicals else _positive(f, g)


def _proved_coprime(ring: Ring, f: Poly, g: Poly) -> bool:
    """For long polynomials with no common monomial, where a few images are the quicker way."""
    images = _shared_images(ring, f, g) if len(f) + len(g) > 30 * ring.size else None
    return images is not None and not any(image.degree() for image in images)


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
        degrees = g.degrees()[: ring.size]
        highest = max(range(ring.size), key=degrees.__getitem__)
        if shared and any(shared) and not shared[highest] and not ring.roots_in(f, g):
            f, g = _cancel_without(ring, highest, f, g)
        elif shared is None or any(shared):
            proper = shared is not None and any(a < b for a, b in zip(shared, degrees, strict=True))
            done = not proper or max(f.total_degree(), g.total_degree()) <= _PROMPT_DEGREE
            if done:
                f, g = finish_reduction(ring, f, g)
    common = top.gcd(bottom)
    return *rescale(ring, f * (top / common), g * (bottom / common)), done


def _cancel_without(ring: Ring, position: int, f: Poly, g: Poly) -> Pair:
    """A gcd that is free of one variable divides every coefficient in it, as lags do in delays."""
    parts = (c for h in (f, g) for c in ring.coefficients_in(h, position).values())
    common = common_divisor(ring, parts)
    return f / common, g / common


def _cancel_in(variables: Monomials, f: Poly, g: Poly) -> tuple[Poly, Poly, bool]:
    f, g, done = reduce_fraction(variables.new, variables.compress(f), variables.compress(g))
    expand = variables.expander([f, g])
    return expand(f)[0], expand(g)[0], done


def _images(f: Poly, wanted: list[int], point: list[int], p: int) -> dict[int, dict[int, int]]:
    """Modulo p, for each of these variables, with all the others at the point.

    Half of them are put in at once for the images in the other half.
    """
    degrees = f.degrees()
    others = [j for j, degree in enumerate(degrees) if degree > 0 and j not in wanted]
    high = [j for j in others if degrees[j] > LOW_DEGREE]
    f = f.subs({j: point[j] for j in others if j not in high}) if others != high else f
    if half := len(wanted) // 2:
        f %= p
        return _images(f, wanted[:half], point, p) | _images(f, wanted[half:], point, p)
    image: dict[int, int] = {}
    for e, c in terms(f):
        rest = prod(pow(point[j], e[j], p) for j in high)
        image[e[wanted[0]]] = (image.get(e[wanted[0]], 0) + int(c % p) * rest) % p
    return {wanted[0]: image}


def _shared_images(ring: Ring, f: Poly, g: Poly) -> list[nmod_poly] | None:
    """The gcd of one univariate image for each variable, which bounds that degree of gcd(f, g).

    An image proves its bound if it keeps the highest and the lowest term in its variable.
    """
    p, roots = word_prime(ring.radicals)
    random = Random(0)
    point = [random.randrange(2, 2**20) for _ in range(ring.size)] + list(roots)
    found, degrees = [], [h.degrees() for h in (f, g)]
    shared = [k for k in range(ring.size) if degrees[0][k] and degrees[1][k]]
    every = [_images(h, shared, point, p) for h in (f, g) if shared]
    lowest = [h.term_content().degrees() for h in (f, g)]
    for k in range(ring.size):
        if k not in shared:
            found.append(nmod_poly([1], p))
            continue
        images = [own[k] for own in every]
        for image, low, high in zip(images, lowest, degrees, strict=True):
            if not image.get(int(high[k])) or not image.get(int(low[k])):
                return None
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


def lowest_terms(ring: Ring, f: Poly, g: Poly) -> Pair:
    """With nothing put off."""
    top, bottom, done = reduce_fraction(ring, f, g)
    return (top, bottom) if done else finish_reduction(ring, top, bottom)


def common_divisor(ring: Ring, polys: Iterable[Poly]) -> Poly:
    """The gcd of nonzero polynomials; over square roots, up to a number."""
    common, *others = sorted(polys, key=len)
    for f in others:
        rest = lowest_terms(ring, common, f)[0]
        common = lowest_terms(ring, common, rest)[0]
    return common
