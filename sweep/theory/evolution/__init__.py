"""Mean elements in time."""
