"""Terms to text, LaTeX, SymPy and JSON. Private."""
