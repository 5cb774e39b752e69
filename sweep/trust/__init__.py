"""When an answer cannot be trusted."""
