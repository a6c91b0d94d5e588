"""Hold the long runs that are started by hand. The suite runs a short piece of most."""
