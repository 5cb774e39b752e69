"""Orbits that meet a condition: critical, sun-synchronous, frozen or repeating."""
