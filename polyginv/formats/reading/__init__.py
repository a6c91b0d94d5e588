"""Whatever a user gives, read as exact values."""
