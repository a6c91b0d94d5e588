"""The papers' algorithms on the private types. `methods` is their public face."""
