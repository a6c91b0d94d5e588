"""The private matrix types: of fractions, of polynomials, of coefficients, and at a random point.

Ranks and pivots are found here too, by elimination modulo a prime.
"""
