"""Make FLINT's integer polynomials safe to use, and put fractions in lowest terms.

- `ring.py` has the rings, with square roots adjoined, and the safe product.
- `sizes.py` refuses work that is too large; `sharing.py` saves work on repeated objects.
- `primes.py`, `evaluation.py` and `lifting.py` lead to residues modulo primes, and back.
- `lowest_terms/` cancels, with the help of `monomial_variables.py`; `factor.py` factors.
- `ball_arithmetic.py` sets the precision of balls, and encloses polynomial roots in them.
"""
