"""The entry point of `python -m polyginv`."""

import sys

from polyginv.cli import main

if __name__ == "__main__":
    sys.exit(main())
