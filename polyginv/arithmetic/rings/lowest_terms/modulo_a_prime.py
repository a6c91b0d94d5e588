"""This module only forwards to `whole_matrix.py`."""

from polyginv.arithmetic.rings.lowest_terms.whole_matrix import images_pay

__all__ = ["images_pay"]
