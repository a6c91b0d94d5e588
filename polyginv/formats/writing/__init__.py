"""Exact values written out as text, LaTeX, code, objects of other libraries, or saved records.

`display` turns a value into the sums of terms that `terms` defines, and `readable` arranges them in
a form: expanded, factored or over one denominator. `text` and `expressions` then write those terms.
`records` saves values as JSON data, and reads them back.
"""
