"""What is not averaged: state vectors, short-period terms and flight."""
