"""The top-level functions. Each reads its arguments, calls a solver and wraps the result."""
