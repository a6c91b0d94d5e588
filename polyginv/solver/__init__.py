"""The default method: blocks, the choice of route, and each route."""
