"""The exact types. Private: `polyginv` exports the public ones."""
