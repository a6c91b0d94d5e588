"""Exact arithmetic: polynomials, fractions of them, their functions, and matrices."""
