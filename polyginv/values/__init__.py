"""The public types, and their conversions to terms, floats and saved data."""
