"""Rebuild a result from its values at points, at a cost that follows its size.

`black_box.py` computes the values modulo a prime. `along_a_line.py` interpolates rational functions
of one variable, and `sparse_terms.py` sparse polynomials in several. `reconstruction.py` combines
them and lifts the result.

See Zippel, "Probabilistic algorithms for sparse polynomials"; Ben-Or and Tiwari, "A deterministic
algorithm for sparse multivariate polynomial interpolation"; Cuyt and Lee, "Sparse interpolation of
multivariate rational functions"; and Klappert and Lange, "Reconstructing rational functions with
FireFly".
"""
