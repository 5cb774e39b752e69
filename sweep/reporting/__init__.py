"""What is said along the way: notes and progress."""
