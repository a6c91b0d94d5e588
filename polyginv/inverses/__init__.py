"""The public functions, the choice of method, and verification."""
