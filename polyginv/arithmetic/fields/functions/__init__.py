"""What is known of each named function, whatever field it is used in.

`entry.py` defines the record for one function. `transcendental.py`, `steps.py` and `special.py` are
tables of such records, and `catalogue.py` looks them up. To add a function, add it to a table.

An expression that has no name, such as a `Piecewise` or an integral, is kept as a SymPy `Lambda`
(`formulas.py`, `bound_variables.py`). `function_balls.py` evaluates both kinds.
"""
