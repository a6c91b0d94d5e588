"""Linear equations over the polynomials in some variables. The other symbols are parameters."""
