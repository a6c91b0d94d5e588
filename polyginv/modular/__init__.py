"""The engine: evaluate modulo primes, solve all points at once, interpolate, and lift."""
