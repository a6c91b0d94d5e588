"""Provide families of matrices for tests and benchmarks, and plain scripts that solve them.

`synthetic` draws matrices of a given shape, rank or index. `real`, `wide` and `further` model
applications. `generalized`, `applied` and `held_out` do so for generalized inverses. Their scripts
and the `_baseline` modules solve those on python-flint alone. `small` draws small jobs, which
`small_baseline` solves on SymPy.
"""
