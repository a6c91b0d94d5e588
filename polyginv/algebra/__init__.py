"""Exact arithmetic: rings, fractions, and the forms of a matrix that the methods compute with."""
