"""The solver, which picks an algorithm for a problem, runs it and checks its result.

Start at `pipeline.py`. It makes a problem smaller with `reductions/`, and `routes.py` names the
algorithms that suit each block. They take turns (`schedule.py`), by their counted work at the
prices of `costs.py`. Null spaces, least squares and solutions over rings are built on the pipeline.
"""
