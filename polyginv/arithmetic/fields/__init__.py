"""Named generators, their relations, and the fractions in them."""
