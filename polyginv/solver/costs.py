"""The price of every operation that the solver counts, in nanoseconds.

The prices decide which algorithm runs, and so the time, but never the result.
`tests/benchmarks/calibrate.py` fits them to timings, and writes them into this table.
"""

from typing import NamedTuple

from polyginv.algorithms.work import Operations


class Costs(NamedTuple):
    """The prices. The few that are marked as factors multiply other prices."""

    nanosecond: float = 1  # work that has been priced already
    cap: float = 100  # factor: how far a route's claim may stray from its work so far

    # Leverrier-Faddeev, Bareiss and all minors, as `forecast.py` counts them
    call: float = 1700  # a product and a sum of FLINT's, called from Python
    pair: float = 0.57  # two terms multiplied, in machine words
    long_pair: float = 4.5  # more for each pair of words, if the coefficients are longer
    term: float = 32  # a term of a product, made and added
    long_term: float = 95  # more, if it needs more than a word
    packed: float = 43  # a word of a product by Kronecker substitution
    gcd: float = 9.8  # a term of an entry that is put in lowest terms
    gcd_call: float = 64_000  # such an entry, for each of its second to fourth variables
    root_call: float = 440_000  # such an entry, for each square root
    root_gcd: float = 52  # factor on its terms, if there are square roots
    root: float = 2.1  # factor on each product, for each square root
    bareiss: float = 5.3  # factor: the products that one entry's elimination is worth
    power: float = 0.75  # factor on the products of a Drazin inverse's power, for each variable
    laplace: float = 4500  # the bookkeeping for one product in a minor

    # The modular engine, as `forecast.py` counts it
    start: float = 1_800_000  # its set-up
    axis: float = 240_000  # its calls to NumPy, for a prime and a variable
    step: float = 96_000  # its calls to NumPy, for a prime and a pivot
    fibre: float = 4100  # its calls to NumPy, for a prime and a degree
    cube: float = 0.5  # a step of elimination, for a prime and a point
    square: float = 24  # an entry, for a prime and a point
    sweep: float = 0.041  # more, for each degree
    output: float = 6700  # an entry of the result
    proof: float = 800  # more, for each degree
    lift: float = 96  # a term of the result
    quotient: float = 53  # more in a Drazin inverse, for each variable but one

    # The dense route
    plan: float = 360_000  # a forecast
    planned_entry: float = 820  # an entry that is cleared and measured for it
    planned_nonzero: float = 6300  # more, if it is not zero
    restored_term: float = 1700  # a term of the result that goes back from monomial variables
    unplanned: float = 20_000_000  # a first guess at the engine, with zeros or denominators
    unplanned_entry: float = 18_000  # more, for each entry

    # Laplace's expansion
    ordered_entry: float = 6500  # an entry that is cleared, while the rows are put in order
    column_set: float = 430  # a step from one set of columns to the next, in the plan
    minor_product: float = 2900  # an entry times a minor
    minor_pair: float = 7.7  # two of their terms, with a short coefficient
    coprime_term: float = 160  # a term in a gcd that turns out to be 1
    cancelled_term: float = 540  # a term in a gcd that is large

    # The same in sines and cosines
    sine_entry: float = 100_000  # an entry that goes over to them
    sine_term: float = 1000  # a term of it
    exponential_term: float = 300  # a term of the result, on the way back and in lowest terms

    # Sparse elimination
    factored_entry: float = 4600  # an entry that is read in
    pivot: float = 2200  # the choice of a pivot, and the work on its row
    update: float = 9400  # x + a b, beside the work on its terms
    root_update: float = 210_000  # more, if there are square roots
    update_term: float = 7.3  # a term of an operand, which is added and divided
    update_word: float = 53  # more, for each further word of its coefficient
    gcd_term: float = 30  # a term in a gcd, for each variable
    dense_pair: float = 13  # two terms multiplied, in so few variables that many products coincide
    sparse_pair: float = 10  # two terms multiplied, in more variables

    # The power series
    expanded_term: float = 2400  # a term of the input that is read in
    matrix_call: float = 1200  # an operation on FLINT's matrices, called from Python
    word_product: float = 0.4  # a product of two residues in such an operation
    series_coefficient: float = 1900  # a coefficient of the result, for a prime

    # Sampling
    sampled_term: float = 12_000  # a term of the input that is read in
    residue_product: float = 440  # a product of two residues in Python
    sampled_value: float = 260  # the value of an entry at a point, with its share of interpolation

    # Pencils, and characteristic polynomials with parameters
    pencil_entry: float = 1100  # an entry that is read in
    charpoly_cube: float = 0.53  # n^3 in a characteristic polynomial modulo a prime
    charpoly_residue: float = 5100  # one of its coefficients
    horner_word: float = 0.22  # a product of entries in Horner's rule, for a word
    pencil_coefficient: float = 710  # a term of the result
    grid_entry: float = 2800  # an entry that is evaluated at a point of the grid
    grid_cube: float = 5.4  # n^3 in the characteristic polynomial there

    # The reductions of a generalized inverse
    factor_entry: float = 30_000  # an entry of A or of its Gram matrix, while that is formed
    entry_product: float = 3000  # a product of two entries, in a product of matrices
    entry_term: float = 210  # a term of one of them, in one or two variables
    entry_pair: float = 40  # two of their terms, in more variables
    part: float = 330_000  # a smaller problem that is set up
    part_entry: float = 3900  # one of its entries
    split_part: float = 12_000_000  # a part of high degree, whose work is not counted
    projecting: float = 5.4  # factor on a block's inverse: the later work, for each null vector
    cancelling: float = 0.84  # factor on the projections: the work that follows them
    projected_entry: float = 4900  # an entry of the projected inverse that is put in lowest terms
    projected_term: float = 1300  # a term of it, or of the block's inverse
    projected_root: float = 25_000  # a term of it, if there are square roots


COSTS = Costs()


def price(operations: Operations, costs: Costs = COSTS) -> float:
    """Return the nanoseconds that these operations cost."""
    return sum(count * getattr(costs, name) for name, count in operations.items())
