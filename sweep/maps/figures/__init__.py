"""A module for each kind of figure. The table of maps names their functions."""
