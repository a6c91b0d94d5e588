"""Linear equations over the polynomials in some variables. The others are parameters."""
