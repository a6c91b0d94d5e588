"""This module only forwards to `isolation.py`."""

from polyginv.arithmetic.rings.isolation import FIRST_BITS, precision

__all__ = ["FIRST_BITS", "precision"]
