"""What is watched along the way."""
