"""Functions of time as sums over their modes, from the partial fractions of a transform."""
