"""The values of exact results at points, as floats whose digits are proved."""
