"""A route whose cost follows the size of the answer: values at points, until they are explained.

See Zippel, "Probabilistic algorithms for sparse polynomials"; Ben-Or and Tiwari, "A deterministic
algorithm for sparse multivariate polynomial interpolation"; Cuyt and Lee, "Sparse interpolation of
multivariate rational functions"; and Klappert and Lange, "Reconstructing rational functions with
FireFly".
"""
