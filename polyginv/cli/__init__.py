"""The command `polyginv`.

`commands` derives the parser from the public functions, `run` carries out one command, and `output`
writes its result.
"""

from polyginv.cli.run import main

__all__ = ["main"]
