"""Named generators, and the fractions in them: conjugation, functions and substitution."""
