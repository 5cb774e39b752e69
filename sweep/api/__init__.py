"""The public functions of orbits: checked arguments in, labelled results out."""
