"""The ways to compute a determinant or an inverse. All give the same result."""
