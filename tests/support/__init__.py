"""Hold what the tests, the campaigns and the benchmarks share: oracles, inputs and checkers."""

from pathlib import Path

DATA = Path(__file__).parents[1] / "data"
