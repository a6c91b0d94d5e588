"""The engine: evaluate modulo primes, solve all points at once, interpolate, and lift."""

MOST_DEGREE = 6000  # its interpolation holds a few square matrices of this size
MOST_POINTS = 1 << 21  # with more, most primes would meet an unlucky one
