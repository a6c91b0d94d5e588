"""Matrices of fractions, of polynomials, of coefficients, and at a point."""
