"""From a grid file to a checked Grid. None of the theory is loaded."""
