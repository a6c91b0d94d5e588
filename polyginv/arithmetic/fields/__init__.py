"""The exact scalars on which all else stands: fractions, and their fields.

- A `Ring` (in `rings/`) is Z[x_1, ..., x_n], on FLINT's polynomials. Its variables have positions,
  but no names.
- A generator says what one of those variables stands for: a user's symbol, pi, exp(x), log(x + 1).
- A `Field` is a sorted tuple of generators, with the ring that has a variable for each. Values of
  different fields are combined in the `join` of the fields.
- A `Fraction` is a field with two polynomials of its ring, a numerator and a denominator, in lowest
  terms.

Whatever is not rational in the symbols is held as one more variable of the ring:

- The square root of a prime d, or of -1, is a variable g for which the ring replaces g^2 by d. The
  field lists these d as its `radicals`, and their variables come after those of the generators.
- The conjugate of a complex symbol is a `Conjugate`, which is independent of the symbol.
- exp(x) is an `Exponential`. So is E = exp(I x), and sin(x) is the fraction (E - 1/E)/(2 I), so
  that the trigonometric identities hold by plain arithmetic.
- Any other function is an `Applied`. An algebraic one, such as sqrt(x + 1) or Abs(x), has a
  polynomial relation by which fractions are reduced (`relations.py`). The rest, such as log(x) or
  gamma(x), count as independent, although they may hide relations that the field does not know.

Read `generators.py`, `field.py` and `fraction.py` first. `symbols.py`, `quantities.py` and
`lookup.py` deal with the user's variables, and `functions/` with named functions. `balls.py`,
`signs.py` and `conjugation.py` give a value's ball, sign and conjugate. `calculus/` applies
functions to fractions, and so chooses the generators.
"""
