"""Results on disk: Zarr, its exports, and the care that nothing is lost."""
