"""Put fractions of polynomials in lowest terms.

The form is canonical: no common factor over the coefficient field, integer coefficients with no
common divisor, and a positive integer as the denominator's leading coefficient.

- `one_fraction.py` has `reduce_fraction`, which turns to `over_roots.py` for square roots.
- `whole_matrix.py` has `reduce_matrix`, for many numerators over one denominator.
- `irreducible.py` proves such a denominator irreducible, so that divisions replace gcds.
- `by_images.py` prepares a whole matrix where gcds are slow: in many variables, with square roots.
- `known_factors.py` avoids gcds during an elimination, by keeping the denominators factored as
  the products of `factor_products.py`.
"""
