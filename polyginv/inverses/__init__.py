"""The public functions: each reads its arguments, calls a solver and wraps the result."""
