"""What is known of each function, in one entry: see `entry.py`."""
