"""The averaged rates, summed over grids or at points."""
