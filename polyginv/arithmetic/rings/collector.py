"""This module only forwards to `sharing.py`."""

from polyginv.arithmetic.rings.sharing import collector_paused

__all__ = ["collector_paused"]
