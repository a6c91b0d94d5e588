"""Exact values as floats, with a bound on every rounding error.

`floats` evaluates a matrix over the arrays of points that `points` defines. Where floats lose too
many digits it turns to `split_precision`, and then to the ball arithmetic of `at_point`.
`common_zeros` encloses the common zeros of polynomials in balls.
"""
