"""What is to be computed, stated once for every method."""
