"""Matrices and polynomials in one variable, with the others as parameters."""
