"""What is to be computed, stated once for every method, and the check of a result.

`problem.py` states the task. An algorithm takes it as it is, with its denominators cleared
(`cleared.py`), or as sparse rows (`system.py`). `equations.py` defines each inverse, and `check.py`
tests a result against those equations at a random point. For a generalized inverse it uses the
equivalent linear ones of `normal_equations.py`. `bounds.py` bounds the size of a result.
"""
