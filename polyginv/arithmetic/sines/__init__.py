"""Sines and cosines, recovered from the exponentials in which a field holds them."""
