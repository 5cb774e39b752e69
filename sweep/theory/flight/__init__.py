"""Unaveraged flight. Start with flying.py."""
