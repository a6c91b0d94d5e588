"""Functions of time as sums over their modes, such as exp(rate t) C.

`principal_parts` expands a Laplace or z-transform at its poles, whose values come from
`written_roots`. `responses` turns each term into a mode. `mode_sum` holds the sum, and `summation`
evaluates it in floats.
"""
