"""Choosing among the cells of a result. It is read a box at a time, so that memory does not grow with its size."""
