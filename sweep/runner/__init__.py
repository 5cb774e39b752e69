"""A run: blocks to workers, results to disk, maps to the user."""
