"""SciPy's `lti` and `dlti`, with the attributes that python-control's systems have."""

from types import SimpleNamespace
from typing import Any


def is_scipy_system(value: object) -> bool:
    return type(value).__module__.startswith("scipy.signal") and hasattr(value, "to_ss")


def as_in_control(system: Any) -> Any:
    """SciPy's dt is None in continuous time. A transfer function has one input."""
    parts = {}
    if hasattr(system, "num"):
        tops = system.num if system.num.ndim > 1 else [system.num]
        parts = {"num": [[top] for top in tops], "den": [[system.den]] * len(tops)}
    return SimpleNamespace(dt=system.dt or 0, ninputs=system.inputs, **parts)
