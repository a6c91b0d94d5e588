"""Provide families of matrices for tests and benchmarks, and plain scripts that solve them.

`synthetic` draws matrices of a given shape, rank or index. `real`, `wide` and `further` model
applications. The `_baseline` modules solve those on python-flint alone.
"""
