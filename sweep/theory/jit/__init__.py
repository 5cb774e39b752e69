"""Compiling, and the vector lanes that let compiled code work on eight orbits at once."""
