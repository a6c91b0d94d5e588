"""This package holds the polynomial in one variable over a field, and the algorithms on it.

`polynomials` defines the type, `Univariate`, with division and Euclid's algorithm. The other
modules find its factors, partial fractions and roots, and the normal forms of matrices of it.
"""
