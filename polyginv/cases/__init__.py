"""The space of the parameters, cut into regions on each of which one formula holds."""
