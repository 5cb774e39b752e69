"""The forces, a module for each."""
