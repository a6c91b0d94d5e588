"""This package writes exact values out: as text, LaTeX or code, as SymPy and python-control
objects, and as saved records.

`display` turns a value into the sums of terms that `terms` defines, and `readable` arranges them in
a form: expanded, factored or over one denominator. `text` and `expressions` then write those terms.
`records` saves values as JSON data, and reads them back.
"""
