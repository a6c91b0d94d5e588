"""Put one fraction f/g in lowest terms.

FLINT's gcd works on dense images and knows no square roots. `reduce_fraction` therefore takes one
of two ways. Both end in the canonical scale.

Most fractions go to `_cancel_dense`, which divides by FLINT's gcd. If square roots occur:

1. Before that, a few coefficients of a very long f may show that only a term cancels
   (`_cancel_by_coefficients`).
2. After it, univariate images modulo a prime may prove that no more cancels (`_proved_coprime`).
3. Otherwise `cancel_over_roots` finds the rest by a modular algorithm.

A fraction of a high degree and with few terms goes to `_cancel_sparse`. That sets the monomial
factors aside, and takes the first of these steps that settles the matter:

1. It starts again in independent variables of lower degree (`lattice_variables`).
2. It cancels what shows with a new variable t = s^q (`gap_variables`). Then univariate images
   modulo a prime bound the gcd's degree in each variable (`_shared_images`), most often by zero.
3. If the gcd lacks g's variable of highest degree, it is the gcd of the coefficients in that
   variable (`_cancel_without`).
4. If the gcd is only a part of g and the degree is very high, the fraction is left unreduced,
   since its lowest terms may be dense. The caller finishes it when it must.
5. `finish_reduction` lifts a short univariate gcd from one prime (`_cancel_short_factor`), or
   else goes to `_cancel_dense`.
"""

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
_GCD_BYTES = 150  # that FLINT's gcd needs for each power of a variable
_SHORT_PRIME = 2**30  # a bound on a prime, so that its residues times a coordinate fit a word

# The point of `seeming_common_share`.
_POINT_BITS = 20
_SMALL_PRIMES = 2 * 3 * 5 * 7  # which would divide most terms, if they divided some coordinates

# When `_cancel_by_coefficients` is tried, and when it gives up.
_MANY_TERMS = 2000  # in the numerator
_FEW_DERIVATIVES = 12  # the highest degree in a variable that the denominator lacks
_PATIENCE = 2  # coefficients in a row that may leave the gcd as it is


def reduce_fraction(ring: Ring, f: Poly, g: Poly) -> tuple[Poly, Poly, bool]:
    """Return the numerator and the denominator of f/g, and whether they are in lowest terms.

    If not, a common factor is left for `finish_reduction`. That happens only at a very high degree,
    and only if the fraction is no polynomial. The module's docstring lists the methods.
    """
    if f.is_zero():
        return f, ring.one, True
    if len(f) > 1 and len(g) > 1:
        degree = max(sum(f.degrees()), sum(g.degrees()))
        if degree > LOW_DEGREE and degree > 2 * (len(f) + len(g)):
            return _cancel_sparse(ring, f, g)
    return *_cancel_dense(ring, f, g), True


def finish_reduction(ring: Ring, f: Poly, g: Poly) -> Pair:
    """Return f/g in lowest terms at any degree, or raise `LimitError` for lack of memory."""
    size = extent([f, g])
    check_memory(
        max(size.degrees) * (_GCD_BYTES + size.bits // 4),
        "an entry in lowest terms",
        "use subs, to_numpy or verify, which do not need them",
    )
    return _cancel_short_factor(ring, f, g) or _cancel_dense(ring, f, g)


def shared_part_removed(ring: Ring, f: Poly, g: Poly) -> Pair | None:
    """Return f and g without their gcd, or None if that is 1.

    g must be primitive, and of moderate degree.
    """
    if not ring.radicals or not ring.roots_in(f, g):
        common = f.gcd(g)
        return None if common.is_one() else (f / common, g / common)
    top, bottom = _cancel_dense(ring, f, g)
    return None if bottom.degrees()[: ring.size] == g.degrees()[: ring.size] else (top, bottom)


def is_plainly_irreducible(ring: Ring, f: Poly) -> bool:
    """Whether a primitive f is a x + b, for a variable x and coprime a and b. One gcd tells.

    That is so for most determinants in which each part has a symbol of its own.
    """
    if ring.radicals:
        return False
    degrees = f.degrees()
    if 1 not in degrees:
        return False
    slope, rest = divmod(f, ring.gen(degrees.index(1)))
    return slope.gcd(rest).is_one()


def seeming_common_share(f: Poly, g: Poly) -> float:
    """Return a guess, from 0 to 1, at how much of g divides f, a common term aside.

    It is the length of the gcd of their values at one point, relative to that of g's value.
    """
    random = Random(0)  # the share steers the solver, which must do the same work every time
    point = [
        fmpz(random.getrandbits(_POINT_BITS)) * _SMALL_PRIMES + 1
        for _ in range(f.context().nvars())
    ]
    term = f.term_content().gcd(g.term_content())(*point)
    below = g(*point)
    bits = (f(*point).gcd(below) // term).bit_length()
    return bits / max(below.bit_length(), bits) if bits > _POINT_BITS else 0


def _cancel_short_factor(ring: Ring, f: Poly, g: Poly) -> Pair | None:
    """Return f/g reduced by a gcd of low degree that is lifted from one prime, or None.

    This is for one variable and no square roots, where FLINT's gcd would be dense.
    """
    images = _shared_images(ring, f, g) if ring.width == ring.size == 1 else None
    if not images:
        return None
    (image,) = images
    lifted = reconstruct({(k,): int(c) for k, c in enumerate(image.coeffs())}, image.modulus())
    if not lifted or image.degree() > LOW_DEGREE:
        return None
    common = ring.from_terms(lifted).primitive()[1] * f.term_content().gcd(g.term_content())
    top, top_rest = divmod(f, common)
    bottom, bottom_rest = divmod(g, common)
    return None if top_rest or bottom_rest else _positive(top, bottom)


def _cancel_by_coefficients(ring: Ring, f: Poly, g: Poly) -> Pair | None:
    """Return f/g reduced if a few coefficients of f show that only a term cancels, else None.

    A common factor divides each coefficient of f in the variables that g lacks. Derivatives single
    out such coefficients, and the gcd of a few is often that of all.
    """
    degrees = f.degrees()
    absent = [k for k, d in enumerate(g.degrees()[: ring.size]) if degrees[k] > 0 and not d]
    if len(absent) < 2 or max(degrees[k] for k in absent) > _FEW_DERIVATIVES:
        return None
    term = f.term_content().gcd(g.term_content())
    common = g / g.term_content()
    unchanged = 0
    for first in range(len(absent)):
        before = common.total_degree()
        part = f
        for k in absent[first:] + absent[:first]:
            while lower := part.derivative(k):
                part = lower
        common = common_divisor(ring, [common, part])
        if ring.is_number(common):
            return rescale(ring, f / term, g / term)
        unchanged = unchanged + 1 if common.total_degree() == before else 0
        if unchanged > _PATIENCE:
            break
    return None


def _cancel_dense(ring: Ring, f: Poly, g: Poly) -> Pair:
    """Return f/g in lowest terms by FLINT's gcd, and a modular one if square roots occur."""
    long_over_roots = len(f) > _MANY_TERMS and len(g) > 1 and ring.roots_in(f, g)
    if long_over_roots and (found := _cancel_by_coefficients(ring, f, g)):
        return found
    common = f.gcd(g)
    if not common.is_one():
        divisor = common.leading_coefficient() if common.is_constant() else common  # the quicker
        f, g = f / divisor, g / divisor
    if ring.radicals and ring.roots_in(f, g) and len(g) > 1 and len(f) > 1:
        f, g = rescale(ring, f, g)
        if not ring.is_number(f) and not ring.is_number(g) and not _proved_coprime(ring, f, g):
            f, g = cancel_over_roots(ring, f, g)
    return rescale(ring, f, g) if ring.radicals else _positive(f, g)


def _proved_coprime(ring: Ring, f: Poly, g: Poly) -> bool:
    """Whether univariate images prove that f and g, which share no monomial, are coprime.

    Only long polynomials are tried, for which this is quicker than a multivariate gcd.
    """
    images = _shared_images(ring, f, g) if len(f) + len(g) > 30 * ring.size else None
    return images is not None and not any(image.degree() for image in images)


def _positive(f: Poly, g: Poly) -> Pair:
    return (-f, -g) if g.leading_coefficient() < 0 else (f, g)


def rescale(ring: Ring, f: Poly, g: Poly) -> Pair:
    """Return a coprime pair in the canonical scale.

    The coefficients then have no common divisor, and g's leading one is a positive integer.
    """
    if ring.roots_in(g):
        cofactor, _ = ring.rationalize(ring.leading_number(g))
        if not cofactor.is_one():
            f, g = ring.mul(f, cofactor), ring.mul(g, cofactor)
    return _positive(*without_content(f, g))


def without_content(f: Poly, g: Poly) -> Pair:
    """Return f and g divided by the gcd of all their coefficients."""
    common = content(g)
    if common != 1:
        common = common.gcd(content(f))
    return (f, g) if common == 1 else (f / common, g / common)


def _cancel_sparse(ring: Ring, f: Poly, g: Poly) -> tuple[Poly, Poly, bool]:
    """Do `reduce_fraction` for few terms of a high degree. Monomial factors cancel separately."""
    top, bottom = (ring.monomial(h.deflation_index()[1][: ring.size]) for h in (f, g))
    f, g, done = _cancel_sparse_core(ring, f / top, g / bottom)
    common = top.gcd(bottom)
    return *rescale(ring, f * (top / common), g * (bottom / common)), done


def _cancel_sparse_core(ring: Ring, f: Poly, g: Poly) -> tuple[Poly, Poly, bool]:
    """Do `_cancel_sparse`, up to the scale, for f and g that have no monomial factor."""
    if ring.is_number(f) or ring.is_number(g):
        return f, g, True
    if independent := lattice_variables(ring, f, g):
        return _cancel_in(independent, f, g)
    if split := gap_variables(ring, f, g):
        f, g, _ = _cancel_in(split, f, g)
    images = _shared_images(ring, f, g)
    if images is not None:
        shared = [image.degree() for image in images]
        if not any(shared):
            return f, g, True
        degrees = g.degrees()[: ring.size]
        highest = max(range(ring.size), key=degrees.__getitem__)
        if not shared[highest] and not ring.roots_in(f, g):
            return *_cancel_without(ring, highest, f, g), True
        is_proper = any(a < b for a, b in zip(shared, degrees, strict=True))
        if is_proper and max(f.total_degree(), g.total_degree()) > _PROMPT_DEGREE:
            return f, g, False
    return *finish_reduction(ring, f, g), True


def _cancel_without(ring: Ring, position: int, f: Poly, g: Poly) -> Pair:
    """Cancel a gcd that does not involve this variable, and so divides every coefficient in it."""
    parts = (c for h in (f, g) for c in ring.coefficients_in(h, position).values())
    common = common_divisor(ring, parts)
    return f / common, g / common


def _cancel_in(variables: Monomials, f: Poly, g: Poly) -> tuple[Poly, Poly, bool]:
    """Do `reduce_fraction` in the new variables, and go back. Monomial factors are dropped."""
    f, g, done = reduce_fraction(variables.new, variables.compress(f), variables.compress(g))
    expand = variables.expander([f, g])
    return expand(f)[0], expand(g)[0], done


def _images(f: Poly, wanted: list[int], point: list[int], p: int) -> dict[int, dict[int, int]]:
    """Return f modulo p as a polynomial in each wanted variable, with the others at the point.

    An image maps exponents to coefficients. Half of the wanted variables are substituted at once,
    for all the images in the other half.
    """
    degrees = f.degrees()
    others = [j for j, degree in enumerate(degrees) if degree > 0 and j not in wanted]
    high = [j for j in others if degrees[j] > LOW_DEGREE]
    if others != high:
        # FLINT substitutes a late variable several times as fast as an early one.
        f = f.subs({j: point[j] for j in reversed(others) if j not in high})
    if half := len(wanted) // 2:
        f %= p
        return _images(f, wanted[:half], point, p) | _images(f, wanted[half:], point, p)
    image: dict[int, int] = {}
    for e, c in terms(f):
        rest = prod(pow(point[j], e[j], p) for j in high)
        image[e[wanted[0]]] = (image.get(e[wanted[0]], 0) + int(c % p) * rest) % p
    return {wanted[0]: image}


def _shared_images(ring: Ring, f: Poly, g: Poly) -> list[nmod_poly] | None:
    """Return a gcd modulo a prime in each variable, which bounds that degree of gcd(f, g).

    Monomial factors are left out. An image proves its bound only if it keeps the highest and the
    lowest term in its variable. Return None if one does not, or if a gcd is out of reach.
    """
    p, roots = word_prime(ring.radicals)
    random = Random(0)
    point = [random.randrange(2, 2**20) for _ in range(ring.size)] + list(roots)
    degrees = [h.degrees() for h in (f, g)]
    shared = [k for k in range(ring.size) if degrees[0][k] and degrees[1][k]]
    every = [_images(h, shared, point, p) for h in (f, g) if shared]
    lowest = [h.term_content().degrees() for h in (f, g)]
    found = []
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


def shared_variables(ring: Ring, polys: Iterable[Poly], g: Poly) -> list[int]:
    """Return the positions of the variables that may occur in a gcd of g and one of `polys`.

    Monomial factors are left out. Univariate images modulo a prime rule out the other variables.
    The degrees must be low.
    """
    p, roots = word_prime(ring.radicals, _SHORT_PRIME)
    random = Random(0)
    point = [random.randrange(2, 2**20) for _ in range(ring.size)] + list(roots)
    lowest, highest = g.term_content().degrees(), g.degrees()
    used = [k for k in range(ring.size) if highest[k] > lowest[k]]
    if not used:
        return []
    own = _images(g, used, point, p)
    # An image proves nothing unless it keeps its highest and its lowest term.
    found = {k for k in used if not own[k].get(int(highest[k])) or not own[k].get(int(lowest[k]))}
    for f in polys:
        if not (wanted := [k for k in used if k not in found]):
            break
        for k, image in _images(f, wanted, point, p).items():
            if _dense(image, 0, p).gcd(_dense(own[k], int(lowest[k]), p)).degree():
                found.add(k)
    return sorted(found)


def _dense(image: dict[int, int], lowest: int, p: int) -> nmod_poly:
    """Return an image over the power `lowest` of its variable."""
    return nmod_poly([image.get(e, 0) for e in range(lowest, max(image, default=0) + 1)], p)


def common_multiple(ring: Ring, polys: Iterable[Poly]) -> Poly:
    """Return the least common multiple of denominators.

    At a very high degree, where `reduce_fraction` leaves a factor, it may not be the least.
    """
    multiple = ring.one
    for f in polys:
        if f.is_one() or f == multiple:
            continue
        if multiple.is_one():
            multiple = f
        else:
            multiple = ring.mul(multiple, reduce_fraction(ring, multiple, f)[1])
    return multiple


def lowest_terms(ring: Ring, f: Poly, g: Poly) -> Pair:
    """Return f/g in lowest terms. Unlike `reduce_fraction`, this never leaves a common factor."""
    top, bottom, done = reduce_fraction(ring, f, g)
    return (top, bottom) if done else finish_reduction(ring, top, bottom)


def common_divisor(ring: Ring, polys: Iterable[Poly]) -> Poly:
    """Return the gcd of one or more nonzero polynomials; over square roots, up to a number."""
    common, *others = sorted(polys, key=len)
    for f in others:
        rest = lowest_terms(ring, common, f)[0]
        common = lowest_terms(ring, common, rest)[0]
    return common
