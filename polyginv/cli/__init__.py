"""The command `polyginv`."""

from polyginv.cli.run import main

__all__ = ["main"]
