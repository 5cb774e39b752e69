"""The mathematics of spherical harmonics along an orbit, from which the forces are built."""
