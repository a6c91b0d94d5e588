"""FLINT's polynomials made safe: products, sizes, lowest terms and factors."""
