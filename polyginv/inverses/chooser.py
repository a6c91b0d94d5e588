"""Which solver the default method gives a task to. Costs are in microseconds."""

from ..problems.task import Task


def choose(task: Task) -> tuple[str, str]:
    return "leverrier", "for now"
