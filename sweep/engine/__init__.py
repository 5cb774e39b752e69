"""From a grid file to a lazy Dataset."""
