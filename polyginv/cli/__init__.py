"""The command `polyginv`."""

from .run import main

__all__ = ["main"]
