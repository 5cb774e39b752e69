"""Orbits in the formats of other tools."""
