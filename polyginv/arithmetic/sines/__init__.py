"""Sines and cosines, recovered from the exponentials in which a field holds them.

`spelling` writes a polynomial in sines and cosines, `parts` chooses the numerator and the
denominator that a user reads, and `factors` finds real factors. `half_angles` keeps sin(x/2) out of
the last two. `circle` and `sine_ring` change to rings in which sines and cosines are variables: the
first for conditions that a user reads, and the second for long computations.
"""
