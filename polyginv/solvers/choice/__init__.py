"""The choice among the routes."""
