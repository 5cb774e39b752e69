"""Keplerian elements and state vectors, mean and osculating."""
