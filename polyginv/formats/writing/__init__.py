"""The private types as text, LaTeX, SymPy, floats, python-control and saved records."""
