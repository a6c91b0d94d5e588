"""Lowest terms: `reduce_fraction` for a fraction, and `reduce_matrix` for a whole matrix.

The form is canonical: no common factor over the coefficient field, integer coefficients with no
common divisor, and a positive integer as the denominator's leading coefficient.
"""
