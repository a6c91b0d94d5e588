"""Reductions, which replace a problem by smaller or plainer ones and take their results back.

`free_generators` and `without_roots` remove the relations of roots and special functions, and
`fewer_variables` lowers the degree. `blocks` splits a matrix by its zeros, with
`triangular_drazin` for a Drazin inverse. `factors` and `nullity` are routes that reduce a
generalized inverse to nonsingular problems.
"""
