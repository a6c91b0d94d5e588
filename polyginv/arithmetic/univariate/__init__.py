"""Polynomials in one variable over a field: division, partial fractions and roots."""
