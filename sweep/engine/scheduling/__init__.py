"""Cutting a grid into blocks, and computing one."""
