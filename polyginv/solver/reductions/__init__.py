"""Reductions, which replace a problem by smaller or plainer ones and take their results back."""
